namespace RoaCertify;

/// <summary>Tells the file system's refusals from faults of the program, and words them.</summary>
internal static class FileErrors
{
    public static bool IsFileError(this Exception fault) => fault is IOException or UnauthorizedAccessException;

    public static string CannotRead(string path, Exception fault)
    {
        string reason = Directory.Exists(path) ? "it is a folder."
            : fault is FileNotFoundException or DirectoryNotFoundException ? "there is no such file."
            : fault.Message;
        return $"Cannot read '{path}': {reason}";
    }
}
