using System.Buffers;
using System.Runtime.InteropServices;

namespace RoaCertify.Sdp.Dense;

/// <summary>
/// The memory of one solve: aligned, immovable and released all at once. Small requests share pooled chunks,
/// so that a run of small solves causes neither garbage nor page faults.
/// </summary>
internal sealed unsafe class Arena : IDisposable
{
    private const int Alignment = 64;
    private const int ChunkBytes = 1 << 20;
    private const int LargestPooledBytes = 1 << 22;

    private readonly List<GCHandle> _pooled = [];
    private readonly List<nint> _native = [];
    private byte* _next;
    private long _left;

    /// <summary>Room for <paramref name="count"/> values, with arbitrary contents.</summary>
    public T* Reserve<T>(long count)
        where T : unmanaged => (T*)ReserveBytes(count * sizeof(T));

    /// <summary>Room for <paramref name="count"/> values, all zero.</summary>
    public T* Zeros<T>(long count)
        where T : unmanaged
    {
        byte* start = ReserveBytes(count * sizeof(T));
        NativeMemory.Clear(start, (nuint)(count * sizeof(T)));
        return (T*)start;
    }

    /// <summary>A matrix with arbitrary contents. Both sizes are multiples of four.</summary>
    public Matrix ReserveMatrix(int rows, int columns)
    {
        // Rows that lie a multiple of 512 bytes apart would compete for a few cache sets.
        int stride = columns % 64 == 0 ? columns + 4 : columns;
        return new Matrix(Reserve<double>((long)rows * stride), rows, columns, stride);
    }

    public void Dispose()
    {
        foreach (GCHandle handle in _pooled)
        {
            byte[] chunk = (byte[])handle.Target!;
            handle.Free();
            ArrayPool<byte>.Shared.Return(chunk);
        }

        foreach (nint start in _native)
        {
            NativeMemory.AlignedFree((void*)start);
        }

        _pooled.Clear();
        _native.Clear();
        _left = 0;
    }

    private byte* ReserveBytes(long bytes)
    {
        bytes = (bytes + Alignment) & -Alignment;
        if (bytes > LargestPooledBytes)
        {
            _native.Add((nint)NativeMemory.AlignedAlloc((nuint)bytes, Alignment));
            return (byte*)_native[^1];
        }

        if (bytes > _left)
        {
            byte[] chunk = ArrayPool<byte>.Shared.Rent((int)Math.Max(ChunkBytes, bytes + Alignment));
            _pooled.Add(GCHandle.Alloc(chunk, GCHandleType.Pinned));
            _next = (byte*)((_pooled[^1].AddrOfPinnedObject() + Alignment - 1) & -Alignment);
            _left = chunk.Length - Alignment;
        }

        byte* start = _next;
        _next += bytes;
        _left -= bytes;
        return start;
    }
}
