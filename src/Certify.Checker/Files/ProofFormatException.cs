namespace RoaCertify.Checker.Files;

/// <summary>A file is not a proof in a known format, or is past a limit. Lines and columns count from 1.</summary>
internal sealed class ProofFormatException(int line, int column, string message) : Exception(message)
{
    public int Line => line;

    public int Column => column;
}
