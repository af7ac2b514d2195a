using System.Security.Cryptography;
using System.Text;

namespace RoaCertify.Tasks;

/// <summary>
/// A digest of all that a passing run read: the items, the tool, and each spec, constants file, baseline, proof and class.
/// The check is deterministic, so the same bytes would pass again, and the build need not start the tool.
/// </summary>
internal sealed class Receipt(string folder, string tool, string request)
{
    private string InputsPath => Path.Combine(folder, "inputs.txt");

    private string DigestPath => Path.Combine(folder, "passed.txt");

    /// <summary>The digest of today's bytes in the files that the last run listed, or null if one cannot be read.</summary>
    public string? Digest()
    {
        try
        {
            using SHA256 hash = SHA256.Create();
            StringBuilder contents = new(request);
            string[] paths = [tool, .. Directory.GetFiles(Path.GetDirectoryName(tool), "RoaCertify.*.dll"), .. File.ReadAllLines(InputsPath)];
            foreach (string path in paths.OrderBy(path => path, StringComparer.Ordinal))
            {
                using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
                contents.Append('\n').Append(path).Append(' ').Append(Convert.ToBase64String(hash.ComputeHash(file)));
            }

            return Convert.ToBase64String(hash.ComputeHash(Encoding.UTF8.GetBytes(contents.ToString())));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }

    public bool Matches(string? digest) => File.Exists(DigestPath) && File.ReadAllText(DigestPath) == digest;

    /// <summary>Lists a run's inputs. A pass is kept only if no input changed while the tool ran, since it may have read either version.</summary>
    public void Record(IEnumerable<string> inputs, bool passed, string? digestBefore)
    {
        File.WriteAllLines(InputsPath, inputs.Distinct());
        if (passed && digestBefore is not null && digestBefore == Digest())
        {
            File.WriteAllText(DigestPath, digestBefore);
        }
    }
}
