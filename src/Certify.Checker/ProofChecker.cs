using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Files;
using RoaCertify.Checker.Verifying;

namespace RoaCertify.Checker;

/// <summary>Checks proof files in exact arithmetic. The files need not be trusted.</summary>
public static class ProofChecker
{
    /// <summary>Checks the bytes of a proof file.</summary>
    /// <param name="bytes">The file's content.</param>
    /// <param name="cancellation">Stops the check.</param>
    /// <exception cref="OperationCanceledException">The check was cancelled.</exception>
    public static CheckResult Check(ReadOnlySpan<byte> bytes, CancellationToken cancellation = default)
    {
        try
        {
            Cover cover = ProofReader.Read(bytes, cancellation);
            return new(cover, Verifier.Check(cover, cancellation));
        }
        catch (ProofFormatException fault)
        {
            return new(fault);
        }
    }

    /// <summary>Reads a proof file and checks it.</summary>
    /// <param name="path">The file.</param>
    /// <param name="cancellation">Stops the check.</param>
    /// <exception cref="IOException">The file cannot be read.</exception>
    /// <exception cref="UnauthorizedAccessException">The file may not be read.</exception>
    /// <exception cref="OperationCanceledException">The check was cancelled.</exception>
    public static CheckResult CheckFile(string path, CancellationToken cancellation = default) => Check(ReadFile(path), cancellation);

    /// <summary>The file's bytes. Of a file past the size limit, only enough for the reader to refuse it.</summary>
    internal static byte[] ReadFile(string path)
    {
        using FileStream file = File.OpenRead(path);
        using MemoryStream content = new();
        byte[] buffer = new byte[1 << 16];
        for (int count; content.Length <= Limits.FileBytes && (count = file.Read(buffer)) > 0;)
        {
            content.Write(buffer, 0, count);
        }

        return content.ToArray();
    }
}
