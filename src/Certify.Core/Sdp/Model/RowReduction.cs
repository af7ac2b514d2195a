using RoaCertify.Sdp.Dense;

namespace RoaCertify.Sdp.Model;

/// <summary>Gauss-Jordan elimination with complete pivoting on a dense table [E | I], whose second part records the row operations.</summary>
internal sealed unsafe class RowReduction
{
    /// <summary>A coefficient below this, in a row that started at no more than 1, is what rounding left of a zero.</summary>
    private const double Negligible = 1e-12;

    private readonly Matrix _table;
    private readonly int _width;

    /// <summary>Starts with E = 0.</summary>
    public RowReduction(int rows, int columns, Arena arena)
    {
        _width = Matrix.Pad(columns);
        _table = arena.ReserveMatrix(rows, _width + Matrix.Pad(rows));
        PivotColumn = new int[rows];
        for (int row = 0; row < rows; row++)
        {
            Vectors.Clear(_table[row], _table.Columns);
            Weights(row)[row] = 1;
            PivotColumn[row] = -1;
        }
    }

    /// <summary>The column in which each row has a 1 and all others a 0, or −1 if the row reduced to zero.</summary>
    public int[] PivotColumn { get; }

    /// <summary>A row of E.</summary>
    public double* this[int row] => _table[row];

    /// <summary>A row of E as a combination of the rows that were filled in.</summary>
    public double* Weights(int row) => _table[row] + _width;

    /// <summary>Reduces the table, after dividing each row by its largest coefficient or by <paramref name="leastScale"/> if that is more.</summary>
    public void Reduce(double leastScale, CancellationToken cancellation)
    {
        double[] largest = new double[_table.Rows];
        for (int i = 0; i < largest.Length; i++)
        {
            Vectors.Scale(1 / Math.Max(leastScale, Vectors.MaxAbs(_table[i], _width)), _table[i], _table[i], _table.Columns);
            largest[i] = Vectors.MaxAbs(_table[i], _width);
        }

        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            int pivot = 0;
            for (int i = 1; i < largest.Length; i++)
            {
                pivot = largest[i] > largest[pivot] ? i : pivot;
            }

            if (largest.Length == 0 || !(largest[pivot] > Negligible))
            {
                return;
            }

            double* row = _table[pivot];
            int column = 0;
            while (Math.Abs(row[column]) != largest[pivot])
            {
                column++;
            }

            Vectors.Scale(1 / row[column], row, row, _table.Columns);
            (row[column], PivotColumn[pivot], largest[pivot]) = (1, column, 0);
            for (int i = 0; i < largest.Length; i++)
            {
                if (i != pivot && _table[i][column] != 0)
                {
                    Vectors.Add(_table[i], -_table[i][column], row, _table[i], _table.Columns);
                    largest[i] = PivotColumn[i] < 0 ? Vectors.MaxAbs(_table[i], _width) : 0;
                }
            }
        }
    }
}
