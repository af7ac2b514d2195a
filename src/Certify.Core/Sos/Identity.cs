using System.Runtime.InteropServices;
using RoaCertify.Checker.Algebra;
using RoaCertify.Sdp;

namespace RoaCertify.Sos;

/// <summary>
/// How a multiplier σ of a hypothesis h with unknown coefficients is treated: σh = σh₀ + σ₀(h − h₀) + (σ − σ₀)(h − h₀).
/// With σ − σ₀ = a − b for sums of squares a and b, and |h − h₀| ≤ Reach, the last term is at most (a + b) · Reach,
/// and that bound takes its place.
/// </summary>
/// <param name="Current">The certificate that has the multipliers σ₀.</param>
/// <param name="Reach">The bound on the change of h. Null freezes the multipliers instead.</param>
internal sealed record Linearisation(Decomposition Current, RealPolynomial? Reach)
{
    /// <summary>
    /// A hypothesis whose multiplier is a free polynomial inside the target, and the change of that polynomial.
    /// </summary>
    public (string Hypothesis, AffinePolynomial Change)? Free { get; init; }
}

/// <summary>The equations of one polynomial identity, one for each monomial.</summary>
internal sealed class Identity
{
    // Coefficients are near 1, so anything smaller is what rounding left of terms that cancel.
    private const double Negligible = 1e-13;

    private readonly Ansatz _ansatz;
    private readonly Linearisation? _linearisation;
    private readonly int _firstBlock;
    private List<Slot> _slots;
    private Dictionary<Monomial, Row> _rows;

    /// <summary>Writes the equations, numbering the Gram blocks from <paramref name="firstBlock"/>.</summary>
    public Identity(Ansatz ansatz, Linearisation? linearisation, int firstBlock)
    {
        _ansatz = ansatz;
        _linearisation = linearisation;
        _firstBlock = firstBlock;
        _slots = [.. ansatz.Slots.Where(slot => slot.Blocks.Count > 0).SelectMany(Unknown)];
        do
        {
            _rows = WriteRows();
        }
        while (DropForcedZeros());
    }

    public IEnumerable<int> BlockSizes => _slots.SelectMany(slot => slot.Blocks).Select(basis => basis.Length);

    /// <summary>Whether some term of the target can be matched by nothing.</summary>
    public bool IsImpossible =>
        _rows.Values.Any(row => !row.HasCells && row.Free.Count == 0 && Math.Abs(row.Value) > Negligible);

    /// <summary>
    /// Whether the main bases hold a power of each state, without which their squares vanish along an axis.
    /// </summary>
    public bool CanBeStrict(int states) => Enumerable.Range(0, states).All(state => _slots.Where(slot => slot.IsMain)
        .Any(slot => slot.Blocks.Any(basis => basis.Any(monomial => monomial.Degree == monomial[state]))));

    /// <summary>The monomials that some Gram matrix can match.</summary>
    public IEnumerable<Monomial> Matched => _rows.Where(row => row.Value.HasCells).Select(row => row.Key);

    /// <summary>
    /// The equations. With a margin variable λ, each main Gram matrix is its block plus a multiple of λI.
    /// </summary>
    public IEnumerable<SdpConstraint> Equations(int? margin)
    {
        RealPolynomial diagonal = margin is null
            ? RealPolynomial.Zero
            : RealPolynomial.FromTerms(_slots.Where(slot => slot.IsMain).SelectMany(slot => slot.Blocks
                .SelectMany(basis => basis)
                .Select(monomial => (slot.Index * monomial * monomial, Weights[slot.Index]))));
        foreach ((Monomial monomial, Row row) in _rows)
        {
            if (row.HasCells || row.Free.Count > 0)
            {
                yield return new(
                    new(
                        row.Cells(),
                        margin is int unknown && diagonal[monomial] > 0
                            ? [.. row.Free, new(unknown, diagonal[monomial])]
                            : row.Free),
                    row.Value);
            }
        }
    }

    /// <summary>The equations σ − σ₀ = a − b, coefficient by coefficient.</summary>
    public IEnumerable<SdpConstraint> Changes()
    {
        Dictionary<(string, Monomial), Row> rows = [];
        foreach ((Slot slot, int block) in NumberedSlots().Where(each => each.Slot.ChangeSign != 0))
        {
            string name = string.Join(' ', slot.Names);
            foreach ((Monomial product, List<MatrixEntry> cells) in CellsByProduct(slot, block))
            {
                Row row = CollectionsMarshal.GetValueRefOrAddDefault(rows, (name, product * slot.Index), out _) ??= new();
                row.Add(cells, slot.ChangeSign);
            }
        }

        foreach (Slot slot in _ansatz.Slots.Where(slot => slot.FollowsRegion))
        {
            AffinePolynomial known = !IsFree(slot) ? RealPolynomial.Term(slot.Index) * CurrentMultiplier(slot)
                : slot.Index.Degree > 0 ? RealPolynomial.Zero
                : _linearisation!.Free!.Value.Change.Select(part =>
                    Math.ScaleB(1, slot.Exponent - _ansatz.Exponent) * _ansatz.Form.Less(slot.FactorDegrees).Of(part));
            string name = string.Join(' ', slot.Names);
            Move(known, monomial => rows.GetValueOrDefault((name, monomial)) ?? new());
        }

        return rows.Values.Select(row => new SdpConstraint(new(row.Cells(), row.Free), row.Value));
    }

    /// <summary>The certificate in a solution whose margin variable has the given value.</summary>
    public Decomposition Read(SdpSolution solution, double margin)
    {
        List<GramTerm> terms = [];
        foreach ((Slot slot, int first) in NumberedSlots().Where(each => !each.Slot.IsErrorBound))
        {
            List<GramBlock> blocks = [];
            foreach ((int b, Monomial[] basis) in slot.Blocks.Index())
            {
                double[] gram = [.. solution.Blocks[first + b]];
                for (int i = 0; slot.IsMain && i < basis.Length; i++)
                {
                    gram[(i * basis.Length) + i] += margin * Weights[slot.Index];
                }

                blocks.Add(new(basis, gram));
            }

            terms.Add(new(slot.Names, slot.FactorDegrees, slot.Index, _ansatz.Exponent - slot.Exponent, blocks));
        }

        return new(_ansatz.Form.Degrees, terms, margin);
    }

    // The Bernstein form of 1: a margin in these proportions is the same everywhere in the box.
    private RealPolynomial Weights => field ??= _ansatz.Form.Of(RealPolynomial.One);

    private static Dictionary<Monomial, List<MatrixEntry>> CellsByProduct(Slot slot, int block)
    {
        Dictionary<Monomial, List<MatrixEntry>> cells = [];
        foreach (Monomial[] basis in slot.Blocks)
        {
            for (int i = 0; i < basis.Length; i++)
            {
                for (int j = i; j < basis.Length; j++)
                {
                    (CollectionsMarshal.GetValueRefOrAddDefault(cells, basis[i] * basis[j], out _) ??= [])
                        .Add(new(block, i, j, 1));
                }
            }

            block++;
        }

        return cells;
    }

    // Adds to the known side of equations.
    private static void Move(AffinePolynomial polynomial, Func<Monomial, Row> rowOf)
    {
        foreach ((Monomial monomial, double coefficient) in polynomial.Value.Terms)
        {
            rowOf(monomial).Value += coefficient;
        }

        foreach ((int unknown, RealPolynomial slope) in polynomial.Slopes)
        {
            foreach ((Monomial monomial, double coefficient) in slope.Terms)
            {
                if (Math.Abs(coefficient) > Negligible)
                {
                    rowOf(monomial).Free.Add(new(unknown, -coefficient));
                }
            }
        }
    }

    // Each slot, with the number that its first Gram block has in the programme.
    private IEnumerable<(Slot Slot, int FirstBlock)> NumberedSlots()
    {
        int block = _firstBlock;
        foreach (Slot slot in _slots)
        {
            yield return (slot, block);
            block += slot.Blocks.Count;
        }
    }

    private bool IsFrozen(Slot slot) => _linearisation is { Reach: null } && slot.Factor.Slopes.Count > 0;

    private bool IsFree(Slot slot) => slot.Names is [string name] && name == _linearisation?.Free?.Hypothesis;

    // The sums of squares to be found for one slot of the ansatz: σ, and a and b where it is linearised.
    private Slot[] Unknown(Slot slot)
    {
        if (_linearisation?.Reach is not RealPolynomial reach || !slot.FollowsRegion)
        {
            return IsFrozen(slot) ? [] : [slot];
        }

        Slot bound = slot with
        {
            Factor = Math.ScaleB(1, -slot.Exponent) * new BernsteinForm(slot.FactorDegrees).Of(reach),
            IsErrorBound = true,
        };
        return
        [
            .. IsFree(slot) ? [] : new[] { slot with { ChangeSign = 1 } },
            bound with { ChangeSign = -1 },
            bound with { ChangeSign = 1 },
        ];
    }

    private RealPolynomial CurrentMultiplier(Slot slot) =>
        _linearisation?.Current.Terms.FirstOrDefault(term =>
            term.Index.Equals(slot.Index) && term.Hypotheses.SequenceEqual(slot.Names)) is GramTerm current
            ? Math.ScaleB(1, slot.Exponent - _ansatz.Exponent) * current.Multiplier()
            : RealPolynomial.Zero;

    private Dictionary<Monomial, Row> WriteRows()
    {
        Dictionary<Monomial, Row> rows = [];
        foreach ((Slot slot, int block) in NumberedSlots())
        {
            foreach ((Monomial product, List<MatrixEntry> cells) in CellsByProduct(slot, block))
            {
                Interruption.Check();
                Monomial indexed = product * slot.Index;
                foreach ((Monomial monomial, double coefficient) in slot.Factor.Value.Terms)
                {
                    RowOf(indexed * monomial).Add(cells, coefficient);
                }
            }
        }

        Move(_ansatz.Target, RowOf);
        foreach (Slot slot in _ansatz.Slots.Where(slot => slot.Factor.Slopes.Count > 0))
        {
            RealPolynomial current = RealPolynomial.Term(slot.Index, -1) * CurrentMultiplier(slot);
            AffinePolynomial moving = new(IsFrozen(slot) ? slot.Factor.Value : RealPolynomial.Zero, slot.Factor.Slopes);
            Move(moving.Select(part => current * part), RowOf);
        }

        return rows;

        Row RowOf(Monomial monomial) => CollectionsMarshal.GetValueRefOrAddDefault(rows, monomial, out _) ??= new();
    }

    // If diagonal cells of one sign sum to 0, each is 0, and its monomial must leave the basis or no certificate is
    // interior. Repeated, this removes what lies outside half the Newton polytope.
    private bool DropForcedZeros()
    {
        HashSet<(int Block, int Row)> forced = [.. _rows.Values
            .Where(row => row.Free.Count == 0 && Math.Abs(row.Value) <= Negligible && row.IsDiagonalOfOneSign())
            .SelectMany(row => row.Cells().Select(cell => (cell.Block, cell.Row)))];
        if (forced.Count == 0)
        {
            return false;
        }

        _slots = [.. NumberedSlots().Select(each => each.Slot with
        {
            Blocks = [.. each.Slot.Blocks
                .Select((basis, b) => Kept(basis, each.FirstBlock + b))
                .Where(basis => basis.Length > 0)],
        })];
        return true;

        Monomial[] Kept(Monomial[] basis, int block) => [.. basis.Where((_, row) => !forced.Contains((block, row)))];
    }

    // A multiplier's cells recur in a row for each term of its hypothesis. Rows share them until the bases are final.
    private sealed class Row
    {
        private readonly List<(List<MatrixEntry> Cells, double Coefficient)> _groups = [];
        private int _cellCount;

        public bool HasCells => _cellCount > 0;

        public List<FreeEntry> Free { get; } = [];

        public double Value { get; set; }

        public void Add(List<MatrixEntry> cells, double coefficient)
        {
            _groups.Add((cells, coefficient));
            _cellCount += cells.Count;
        }

        public bool IsDiagonalOfOneSign() => _groups.TrueForAll(group =>
            (group.Coefficient > 0) == (_groups[0].Coefficient > 0)
            && group.Cells.TrueForAll(cell => cell.Row == cell.Column));

        public MatrixEntry[] Cells()
        {
            MatrixEntry[] entries = GC.AllocateUninitializedArray<MatrixEntry>(_cellCount);
            int next = 0;
            foreach ((List<MatrixEntry> cells, double coefficient) in _groups)
            {
                foreach (MatrixEntry cell in CollectionsMarshal.AsSpan(cells))
                {
                    entries[next++] = cell with { Value = coefficient };
                }
            }

            return entries;
        }
    }
}
