namespace RoaCertify;

/// <summary>A place in a file, counted from 1. Line 0 stands for the whole file.</summary>
internal sealed record SourcePosition(string Path, int Line, int Column);
