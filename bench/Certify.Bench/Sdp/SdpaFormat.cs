using System.Globalization;
using RoaCertify.Sdp;

namespace RoaCertify.Bench.Sdp;

/// <summary>
/// The SDPA sparse format. A file states: maximise ⟨F₀, Y⟩ subject to ⟨Fᵢ, Y⟩ = cᵢ and Y ⪰ 0, which SDPA calls the dual.
/// Here X = Y and the objective is −F₀, so the optimum changes sign, and primal and dual change places.
/// The format has no free variables: each is written as the difference of two scalars.
/// </summary>
internal static class SdpaFormat
{
    /// <summary>Reads a problem. A diagonal block becomes scalars, and two scalars with exactly opposite columns become one free variable.</summary>
    /// <exception cref="FormatException">The text is not in the format. The message gives the line and column.</exception>
    public static SdpProblem Read(TextReader reader) => SdpaReader.Read(reader);

    /// <summary>Writes the matrix blocks in order, and then one diagonal block of the scalars and the split free variables.</summary>
    public static void Write(SdpProblem problem, TextWriter writer)
    {
        List<int> sizes = [];
        int[] place = new int[problem.BlockSizes.Count];
        int scalars = 0;
        for (int block = 0; block < place.Length; block++)
        {
            if (problem.BlockSizes[block] > 1)
            {
                sizes.Add(problem.BlockSizes[block]);
            }

            place[block] = problem.BlockSizes[block] == 1 ? ++scalars : sizes.Count;
        }

        if (scalars + problem.FreeCount > 0)
        {
            sizes.Add(-scalars - (2 * problem.FreeCount));
        }

        // Other solvers refuse a constraint without entries, so 0 = 0 is left out.
        List<(SortedDictionary<(int Block, int Row, int Column), double> Cells, double Value)> constraints =
            [.. problem.Constraints.Select(constraint => (Cells: Cells(constraint.Form, 1), constraint.Value))
                .Where(row => row.Cells.Count > 0 || row.Value != 0)];
        writer.Write(FormattableString.Invariant($"{constraints.Count}\n{sizes.Count}\n"));
        writer.Write(string.Join(' ', sizes.Select(size => size.ToString(CultureInfo.InvariantCulture))) + "\n");
        writer.Write(string.Join(' ', constraints.Select(row => row.Value.ToString("R", CultureInfo.InvariantCulture))) + "\n");
        for (int matrix = 0; matrix <= constraints.Count; matrix++)
        {
            foreach (((int block, int row, int column), double value) in matrix == 0 ? Cells(problem.Objective, -1) : constraints[matrix - 1].Cells)
            {
                writer.Write(string.Create(CultureInfo.InvariantCulture, $"{matrix} {block} {row} {column} {value:R}\n"));
            }
        }

        SortedDictionary<(int Block, int Row, int Column), double> Cells(LinearForm form, double sign)
        {
            SortedDictionary<(int Block, int Row, int Column), double> cells = [];
            foreach (MatrixEntry entry in form.Matrix)
            {
                int at = place[entry.Block];
                Add(problem.BlockSizes[entry.Block] == 1 ? (sizes.Count, at, at) : (at, entry.Row + 1, entry.Column + 1), entry.Value);
            }

            foreach (FreeEntry entry in form.Free)
            {
                int at = scalars + (2 * entry.Variable) + 1;
                Add((sizes.Count, at, at), entry.Value);
                Add((sizes.Count, at + 1, at + 1), -entry.Value);
            }

            return cells;

            void Add((int, int, int) cell, double value)
            {
                if ((cells[cell] = cells.GetValueOrDefault(cell) + (sign * value)) == 0)
                {
                    cells.Remove(cell);
                }
            }
        }
    }
}
