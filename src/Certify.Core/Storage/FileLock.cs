namespace RoaCertify.Storage;

/// <summary>
/// Lets one process at a time search for a proof, so that the builds of two target frameworks share one search.
/// It only saves work: atomic writes keep the file whole without it. Dispose it on the thread that took it.
/// </summary>
internal sealed class FileLock : IDisposable
{
    private readonly Mutex? _mutex;

    private FileLock(Mutex? mutex) => _mutex = mutex;

    /// <summary>Waits for the lock. After cancellation, or where the system has no named locks, the result holds nothing.</summary>
    public static FileLock Take(string path, CancellationToken cancellation)
    {
        Mutex? mutex = null;
        try
        {
            // A named mutex leaves no file among the committed proofs, and dies with its owner.
            // Its name ignores letter case, as the paths of Windows and macOS do.
            mutex = new Mutex(
                $"RoaCertify.{Fingerprint.Of(Path.GetFullPath(path).ToUpperInvariant())}",
                new NamedWaitHandleOptions { CurrentUserOnly = true, CurrentSessionOnly = false });
            while (!cancellation.IsCancellationRequested)
            {
                if (mutex.WaitOne(TimeSpan.FromMilliseconds(100)))
                {
                    return new(mutex);
                }
            }
        }
        catch (AbandonedMutexException)
        {
            return new(mutex);
        }
        catch (Exception exception) when (exception.IsFileError() || exception is WaitHandleCannotBeOpenedException)
        {
            // On Unix the lock lives in the temporary folder, which may be read-only.
        }

        mutex?.Dispose();
        return new(null);
    }

    public void Dispose()
    {
        _mutex?.ReleaseMutex();
        _mutex?.Dispose();
    }
}
