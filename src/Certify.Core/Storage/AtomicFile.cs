namespace RoaCertify.Storage;

/// <summary>
/// Writes through a temporary file and a rename, so that a reader sees the old contents or the new, whenever the writer
/// dies. A symbolic link is followed, and a pipe or a device is written to, since a rename would put a file in their
/// place.
/// </summary>
internal static class AtomicFile
{
    // As many as Linux follows.
    private const int MostLinks = 40;

    private const int MostRetries = 50;
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(100);

    /// <summary>Writes the file, and its folder if need be.</summary>
    public static void Write(string path, byte[] contents) => Write(path, contents, _ => true);

    /// <summary>
    /// Replaces the file only if <paramref name="accept"/> approves the bytes as they are read back from disk.
    /// </summary>
    public static bool Write(string path, byte[] contents, Func<byte[], bool> accept)
    {
        string target = Resolve(path);
        using FileStream? stream = OpenIfSpecial(target);
        string folder = stream is null
            ? Directory.CreateDirectory(Path.GetDirectoryName(target) ?? target).FullName
            : Path.GetTempPath();
        string temporary = Path.Combine(folder, $"{Prefix(target)}{Random.Shared.Next():x8}.tmp");
        try
        {
            WriteToDisk(temporary, contents);
            if (!accept(File.ReadAllBytes(temporary)))
            {
                return false;
            }

            if (stream is null)
            {
                Replace(temporary, target);
            }
            else
            {
                stream.Write(contents);
            }

            return true;
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }

    /// <summary>Leaves a file that is already right alone, so that its time stamp starts no rebuild.</summary>
    public static void WriteIfChanged(string path, byte[] contents)
    {
        if (!HasContents(path) || !File.ReadAllBytes(path).AsSpan().SequenceEqual(contents))
        {
            Write(path, contents);
        }
    }

    /// <summary>Deletes the temporary files of writers that were killed. The caller must hold the file's lock.</summary>
    public static void DeleteLeftovers(string path)
    {
        string target = Resolve(path);
        string? folder = Path.GetDirectoryName(target);
        string[] leftovers = Directory.Exists(folder) ? Directory.GetFiles(folder, $"{Prefix(target)}????????.tmp") : [];
        foreach (string leftover in leftovers)
        {
            File.Delete(leftover);
        }
    }

    /// <summary>Whether there is something to read. A pipe has no length, and opening it would wait for a writer.</summary>
    public static bool HasContents(string path) =>
        new FileInfo(Resolve(path)) is { Exists: true, Length: > 0, LinkTarget: null };

    // The end of a chain of links, which need not exist yet. A link among the devices, such as /dev/stdout, is the
    // system's to follow.
    private static string Resolve(string path)
    {
        string target = Path.GetFullPath(path);
        for (int links = 0; !IsDevice(target) && new FileInfo(target).LinkTarget is string next; links++)
        {
            string folder = RealFolder(Path.GetDirectoryName(target)!);
            target = links < MostLinks
                ? Path.GetFullPath(next, folder)
                : throw new IOException("The symbolic links form a loop.");
        }

        return target;
    }

    // A link's ".." starts from where its folder really is.
    private static string RealFolder(string folder) =>
        Path.GetDirectoryName(folder) is not string parent ? folder
        : new DirectoryInfo(folder).LinkTarget is string next
            ? RealFolder(Path.TrimEndingDirectorySeparator(Path.GetFullPath(next, RealFolder(parent))))
        : Path.Combine(RealFolder(parent), Path.GetFileName(folder));

    private static bool IsDevice(string path) => OperatingSystem.IsWindows()
        ? path.StartsWith(@"\\.\", StringComparison.Ordinal)
        : Path.GetDirectoryName(path) is "/dev" or "/dev/fd" or "/dev/pts" or "/proc/self/fd";

    // .NET does not tell a file's type. A pipe shows itself by having no length and no position.
    private static FileStream? OpenIfSpecial(string target)
    {
        if (!IsDevice(target) && new FileInfo(target) is not { Exists: true, Length: 0 })
        {
            return null;
        }

        FileStream stream = new(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (!stream.CanSeek)
        {
            return stream;
        }

        if (IsDevice(target))
        {
            stream.Seek(0, SeekOrigin.End);
            return stream;
        }

        stream.Dispose();
        return null;
    }

    // Windows replaces no file that is open, as a proof is for a moment in a virus scanner or in another build.
    private static void Replace(string temporary, string target)
    {
        for (int retries = OperatingSystem.IsWindows() ? MostRetries : 0; ; retries--)
        {
            try
            {
                File.Move(temporary, target, overwrite: true);
                return;
            }
            catch (Exception fault) when (retries > 0 && fault.IsFileError())
            {
                Thread.Sleep(RetryPause);
            }
        }
    }

    private static void WriteToDisk(string path, byte[] contents)
    {
        try
        {
            using FileStream stream = new(path, FileMode.CreateNew, FileAccess.Write);
            stream.Write(contents);
            stream.Flush(flushToDisk: true);
        }
        catch (ArgumentOutOfRangeException fault)
        {
            // This is how .NET reports EFBIG.
            throw new IOException("The file is larger than the system allows.", fault);
        }
    }

    private static string Prefix(string path) => $".{Path.GetFileName(path)}.";
}
