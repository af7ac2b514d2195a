using System.Buffers;
using System.Globalization;
using RoaCertify.Sdp;

namespace RoaCertify.Bench.Sdp;

/// <summary>Parses the SDPA sparse format for <see cref="SdpaFormat"/>.</summary>
internal sealed class SdpaReader
{
    private const int LargestBlock = 20_000;
    private const int MostScalars = 10_000_000;

    private static readonly SearchValues<char> Separators = SearchValues.Create(" \t,(){}\uFEFF");

    private readonly TextReader _reader;
    private string _line = "";
    private int _lineNumber;
    private int _position;
    private int _tokenStart;

    private SdpaReader(TextReader reader) => _reader = reader;

    public static SdpProblem Read(TextReader reader) => new SdpaReader(reader).ReadProblem();

    /// <summary>Pairs off scalars whose columns are exactly opposite: the first of a pair is the free variable.</summary>
    private static SdpProblem JoinSplitVariables(List<int> sizes, List<MatrixEntry>[] matrices, List<double> values)
    {
        ILookup<int, (int Matrix, double Value)> columns = matrices
            .SelectMany((entries, matrix) => entries.Where(entry => sizes[entry.Block] == 1).Select(entry => (entry.Block, Cell: (matrix, entry.Value))))
            .ToLookup(item => item.Block, item => item.Cell);
        Dictionary<string, Queue<int>> unpaired = [];
        SortedSet<int> positive = [];
        HashSet<int> negative = [];
        foreach (IGrouping<int, (int Matrix, double Value)> column in columns.OrderBy(column => column.Key))
        {
            if (unpaired.TryGetValue(Key(column, -1), out Queue<int>? opposites) && opposites.TryDequeue(out int opposite))
            {
                positive.Add(opposite);
                negative.Add(column.Key);
                continue;
            }

            string key = Key(column, 1);
            unpaired.TryAdd(key, new Queue<int>());
            unpaired[key].Enqueue(column.Key);
        }

        Dictionary<int, int> variableOf = positive.Index().ToDictionary(item => item.Item, item => item.Index);
        int[] kept = [.. Enumerable.Range(0, sizes.Count).Where(block => !positive.Contains(block) && !negative.Contains(block))];
        Dictionary<int, int> blockOf = kept.Index().ToDictionary(item => item.Item, item => item.Index);
        LinearForm[] forms = Array.ConvertAll(matrices, entries => new LinearForm(
            entries.Where(entry => blockOf.ContainsKey(entry.Block)).Select(entry => entry with { Block = blockOf[entry.Block] }).ToArray(),
            entries.Where(entry => variableOf.ContainsKey(entry.Block)).Select(entry => new FreeEntry(variableOf[entry.Block], entry.Value)).ToArray()));
        return new SdpProblem(
            Array.ConvertAll(kept, block => sizes[block]),
            positive.Count,
            forms[0],
            values.Select((value, i) => new SdpConstraint(forms[i + 1], value)).ToArray());

        static string Key(IEnumerable<(int Matrix, double Value)> column, double sign) =>
            string.Join(' ', column.Select(cell => (cell.Matrix, BitConverter.DoubleToInt64Bits(sign * cell.Value))));
    }

    private SdpProblem ReadProblem()
    {
        // Text may follow the numbers on the first three lines.
        int constraints = ReadInteger("the number of constraints", 0, int.MaxValue);
        _position = _line.Length;
        int blockCount = ReadInteger("the number of blocks", 0, int.MaxValue);
        _position = _line.Length;
        List<(int First, int Size)> blocks = [];
        List<int> sizes = [];
        for (int block = 0; block < blockCount; block++)
        {
            int size = ReadInteger("a block size", Math.Min(0, sizes.Count - MostScalars), LargestBlock);
            blocks.Add((sizes.Count, size));
            sizes.AddRange(size < 0 ? Enumerable.Repeat(1, -size) : [size]);
        }

        _position = _line.Length;
        List<double> values = [];
        while (values.Count < constraints)
        {
            values.Add(ReadNumber("a right side"));
        }

        List<MatrixEntry>[] matrices = [.. Enumerable.Range(0, constraints + 1).Select(_ => new List<MatrixEntry>())];
        while (FindToken())
        {
            int matrix = ReadInteger("a matrix number", 0, constraints);
            (int first, int size) = blocks[ReadInteger("a block number", 1, blockCount) - 1];
            int row = ReadInteger("a row", 1, Math.Abs(size));
            int column = size < 0 ? ReadInteger("a column on the diagonal", row, row) : ReadInteger("a column", 1, size);
            double value = (matrix == 0 ? -1 : 1) * ReadNumber("a value");
            if (value != 0)
            {
                matrices[matrix].Add(size < 0 ? new MatrixEntry(first + row - 1, 0, 0, value) : new MatrixEntry(first, Math.Min(row, column) - 1, Math.Max(row, column) - 1, value));
            }
        }

        return JoinSplitVariables(sizes, matrices, values);
    }

    private int ReadInteger(string what, int least, int most) =>
        int.TryParse(ReadToken(), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int value) && value >= least && value <= most
            ? value
            : throw Expected(most == int.MaxValue ? what : FormattableString.Invariant($"{what} from {least} to {most}"));

    private double ReadNumber(string what) =>
        double.TryParse(ReadToken(), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw Expected(what);

    /// <summary>The next token, which is empty at the end of the text.</summary>
    private ReadOnlySpan<char> ReadToken()
    {
        _position = FindToken() ? _tokenStart + 1 : _tokenStart;
        while (_position < _line.Length && _line[_position] != '=' && !Separators.Contains(_line[_position]))
        {
            _position++;
        }

        return _line.AsSpan(_tokenStart.._position);
    }

    /// <summary>Skips separators and comments. False at the end of the text.</summary>
    private bool FindToken()
    {
        while (true)
        {
            int skipped = _line.AsSpan(_position).IndexOfAnyExcept(Separators);
            bool found = skipped >= 0 && _line[_position + skipped] is not ('"' or '*');
            _tokenStart = _position = found ? _position + skipped : _line.Length;
            if (found || _reader.ReadLine() is not string next)
            {
                return found;
            }

            (_line, _position) = (next, 0);
            _lineNumber++;
        }
    }

    private FormatException Expected(string what)
    {
        string found = _position > _tokenStart ? $"'{_line[_tokenStart..Math.Min(_position, _tokenStart + 40)]}'" : "the end of the file";
        return new FormatException($"Line {Math.Max(_lineNumber, 1)}, column {_tokenStart + 1}: expected {what}, found {found}.");
    }
}
