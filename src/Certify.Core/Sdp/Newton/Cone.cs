using System.Runtime.CompilerServices;
using RoaCertify.Sdp.Dense;
using RoaCertify.Sdp.Model;

namespace RoaCertify.Sdp.Newton;

/// <summary>Block-by-block algebra on cone vectors.</summary>
internal sealed unsafe class Cone
{
    private readonly Block[] _blocks;
    private readonly int _scalars;
    private readonly Worker _worker;
    private readonly Workload _workload;
    private readonly Action<int, Worker> _multiplyBlock;
    private readonly Action<int, Worker> _factorBlock;
    private readonly Action<int, Worker> _invertBlock;
    private readonly Action<int, Worker> _measureBlock;
    private readonly double* _steps;

    // The operands of the operation in progress.
    private double* _left;
    private double* _right;
    private double* _target;
    private double _scale;
    private bool _add;
    private bool _indefinite;

    public Cone(SdpModel model, Worker worker, Arena arena)
    {
        _blocks = model.Blocks;
        _scalars = model.ScalarCount;
        _worker = worker;
        _steps = arena.Reserve<double>(_blocks.Length);
        double[] flops = new double[_blocks.Length];
        Order = _scalars;
        for (int i = 0; i < _blocks.Length; i++)
        {
            flops[i] = 2 * Math.Pow(_blocks[i].Padded + 4, 3);
            ProductFlops += flops[i];
            Order += _blocks[i].Size;
        }

        _workload = new Workload(flops);
        (_multiplyBlock, _factorBlock, _invertBlock, _measureBlock) = (MultiplyBlock, FactorBlock, InvertBlock, MeasureBlock);
    }

    /// <summary>The sum of the block sizes.</summary>
    public int Order { get; }

    /// <summary>A rough cost of <see cref="Multiply"/>.</summary>
    public double ProductFlops { get; }

    /// <summary>The scratch that each worker needs.</summary>
    public static long ScratchLength(SdpModel model)
    {
        int size = model.Blocks.Length > 0 ? model.Blocks[0].Padded : 0;
        return Math.Max(Lanczos.ScratchLength(size), Products.PanelLength(size) + (size * ((2L * size) + 4)));
    }

    /// <summary>target += scale · I.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddIdentity(double scale, double* target)
    {
        for (int i = 0; i < _scalars; i++)
        {
            target[i] += scale;
        }

        foreach (Block block in _blocks)
        {
            for (int i = 0; i < block.Size; i++)
            {
                block.Of(target)[i][i] += scale;
            }
        }
    }

    /// <summary>target = scale · left · right, or target += scale · left · right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(double scale, double* left, double* right, double* target, bool add = false)
    {
        for (int i = 0; i < Matrix.Pad(_scalars); i++)
        {
            target[i] = (add ? target[i] : 0) + (scale * left[i] * right[i]);
        }

        _add = add;
        Run(_multiplyBlock, scale, left, right, target);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Symmetrise(double* target)
    {
        foreach (Block block in _blocks)
        {
            block.Of(target).Symmetrise();
        }
    }

    /// <summary>Finds the lower triangular R with R · point · Rᵀ = I. False if the point is not positive definite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryInverseRoot(double* point, double* root)
    {
        for (int i = 0; i < _scalars; i++)
        {
            if (!(point[i] > 0))
            {
                return false;
            }

            root[i] = 1 / Math.Sqrt(point[i]);
        }

        _indefinite = false;
        Run(_factorBlock, 0, point, null, root);
        return !_indefinite;
    }

    /// <summary>The inverse RᵀR of a point, from its inverse root.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Invert(double* root, double* inverse)
    {
        for (int i = 0; i < _scalars; i++)
        {
            inverse[i] = root[i] * root[i];
        }

        Run(_invertBlock, 0, root, null, inverse);
    }

    /// <summary>Estimates the longest step, up to the limit, that keeps the point with this inverse root in the cone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double StepToBoundary(double* root, double* direction, double limit)
    {
        double least = -1 / limit;
        for (int i = 0; i < _scalars; i++)
        {
            least = Math.Min(least, root[i] * root[i] * direction[i]);
        }

        double step = -1 / least;
        Run(_measureBlock, step, root, direction, null);
        for (int i = 0; i < _blocks.Length; i++)
        {
            step = Math.Min(step, _steps[i]);
        }

        return step;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Run(Action<int, Worker> operation, double scale, double* left, double* right, double* target)
    {
        _scale = scale;
        _left = left;
        _right = right;
        _target = target;
        _worker.ForEach(_workload, operation);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyBlock(int index, Worker worker)
    {
        Block block = _blocks[index];
        Products.Multiply(block.Of(_left), block.Of(_right), block.Of(_target), _scale, _add, worker);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FactorBlock(int index, Worker worker)
    {
        Block block = _blocks[index];
        int size = block.Padded;
        Matrix work = new(worker.Scratch + Products.PanelLength(size), size, 2 * size, (2 * size) + 4);
        Vectors.Clear(work.Data, size * (int)work.Stride);
        Strip.Copy(block.Of(_left).Data, size, work.Data, work.Stride, size, size);
        for (int i = 0; i < size; i++)
        {
            work[i][i < block.Size ? size + i : i] = 1;
        }

        if (!Cholesky.TryFactorAndInvert(work, worker))
        {
            _indefinite = true;
        }

        Strip.Copy(work.Data + size, work.Stride, block.Of(_target).Data, size, size, size);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InvertBlock(int index, Worker worker)
    {
        Matrix inverse = _blocks[index].Of(_target);
        Products.Gram(_blocks[index].Of(_left), true, inverse, worker);
        inverse.MirrorUpper();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureBlock(int index, Worker worker)
    {
        Block block = _blocks[index];
        _steps[index] = Lanczos.StepToBoundary(block.Of(_left), block.Of(_right), block.Size, _scale, worker.Scratch);
    }
}
