namespace RoaCertify.Storage;

/// <summary>Writes through a temporary file and a rename, so that a reader sees the old contents or the new, whenever the writer dies.</summary>
internal static class AtomicFile
{
    /// <summary>Writes the file, and its folder if need be.</summary>
    public static void Write(string path, byte[] contents) => Write(path, contents, _ => true);

    /// <summary>Replaces the file only if <paramref name="accept"/> approves the bytes as they are read back from disk.</summary>
    public static bool Write(string path, byte[] contents, Func<byte[], bool> accept)
    {
        string target = Path.GetFullPath(path);
        string folder = Directory.CreateDirectory(Path.GetDirectoryName(target) ?? target).FullName;
        string temporary = Path.Combine(folder, $"{Prefix(target)}{Random.Shared.Next():x8}.tmp");
        try
        {
            WriteToDisk(temporary, contents);
            if (!accept(File.ReadAllBytes(temporary)))
            {
                return false;
            }

            File.Move(temporary, target, overwrite: true);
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
        if (!File.Exists(path) || !File.ReadAllBytes(path).AsSpan().SequenceEqual(contents))
        {
            Write(path, contents);
        }
    }

    /// <summary>Deletes the temporary files of writers that were killed. The caller must hold the file's lock.</summary>
    public static void DeleteLeftovers(string path)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        foreach (string leftover in Directory.Exists(folder) ? Directory.GetFiles(folder, $"{Prefix(path)}????????.tmp") : [])
        {
            File.Delete(leftover);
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
