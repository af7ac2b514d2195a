using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RoaCertify.Sdp.Dense;
using RoaCertify.Sdp.Model;

namespace RoaCertify.Sdp.Newton;

/// <summary>
/// Assembles one component of the Schur complement M[j, i] = ⟨Aᵢ, X Aⱼ Z⁻¹⟩, eight rows j at a time: first the terms of
/// X Aⱼ Z⁻¹, then their sums over each row i ≥ j. For a grouped block the same is done once between its groups,
/// and a row's terms are then a combination of rows of that small matrix.
/// </summary>
internal sealed unsafe class SchurAssembler
{
    private readonly Component _component;
    private readonly Matrix[] _groupProducts;
    private readonly double* _x;
    private readonly double* _inverse;

    /// <summary>The cone vectors X and Z⁻¹ are read at each assembly.</summary>
    public SchurAssembler(Component component, double* x, double* inverse, Arena arena)
    {
        _component = component;
        _x = x;
        _inverse = inverse;
        _groupProducts = new Matrix[component.Blocks.Length];
        Flops = 2.0 * component.Rows.Count * component.Rows.EntryCount;
        for (int i = 0; i < _groupProducts.Length; i++)
        {
            Block block = component.Blocks[i];
            _groupProducts[i] = block.IsGrouped ? arena.ReserveMatrix(block.TermCount, block.TermCount) : default;
            Flops += BlockFlops(block);
        }
    }

    /// <summary>A rough cost of one assembly.</summary>
    public double Flops { get; }

    public static long ScratchLength(Component component)
    {
        long most = 0;
        foreach (Block block in component.Blocks)
        {
            most = Math.Max(most, (8L * block.CellCount) + 32 + CellProducts.ScratchLength(block));
        }

        return (8L * component.TermCount) + most;
    }

    /// <summary>Writes the upper triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assemble(in Matrix target, Worker worker)
    {
        for (int i = 0; i < _groupProducts.Length; i++)
        {
            Block block = _component.Blocks[i];
            if (block.IsGrouped)
            {
                worker.For((block.TermCount + 7) / 8, BlockFlops(block), new GroupsJob(this, block, _groupProducts[i]));
                _groupProducts[i].MirrorUpper();
            }
        }

        worker.For((target.Rows + 7) / 8, Flops, new RowsJob(this, target));
    }

    private static double BlockFlops(Block block) => 8.0 * block.CellCount * (block.CellCount + (4 * block.Size));

    /// <summary>Fills four lanes with the terms of X Aⱼ Z⁻¹ for the rows j from <paramref name="first"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillTerms(int first, double* lanes, double* scratch)
    {
        SparseRows rows = _component.Rows;
        int* begin = stackalloc int[8];
        int* end = begin + 4;
        Vector128.Load(rows.Start + first).Store(end);
        for (int i = 0; i < _groupProducts.Length; i++)
        {
            Block block = _component.Blocks[i];
            int entries = 0;
            for (int lane = 0; lane < 4; lane++)
            {
                int entry = begin[lane] = end[lane];
                for (int last = rows.Start[first + lane + 1]; entry < last && rows.Index[entry] < block.FirstTerm + block.TermCount;)
                {
                    entry++;
                }

                end[lane] = entry;
                entries += entry - begin[lane];
            }

            double* terms = lanes + (8L * block.FirstTerm);
            if (entries == 0)
            {
                ClearLanes(terms, block.TermCount);
            }
            else if (block.IsGrouped)
            {
                CombineGroups(_groupProducts[i], rows, begin, end, block.FirstTerm, terms, scratch);
            }
            else
            {
                CellProducts.Evaluate(block, _x, _inverse, rows, begin, end, block.FirstTerm, first & ~7, terms, scratch);
            }
        }

        int firstScalarTerm = _component.FirstScalarTerm;
        ClearLanes(lanes + (8L * firstScalarTerm), _component.ScalarCount);
        for (int lane = 0; lane < 4; lane++)
        {
            for (int entry = end[lane]; entry < rows.Start[first + lane + 1]; entry++)
            {
                int scalar = _component.FirstScalar + rows.Index[entry] - firstScalarTerm;
                lanes[(8L * rows.Index[entry]) + lane] = rows.Value[entry] * _x[scalar] * _inverse[scalar];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ClearLanes(double* lanes, int count)
    {
        for (nint i = 0; i < count; i++)
        {
            Vector256<double>.Zero.Store(lanes + (8 * i));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CombineGroups(in Matrix products, in SparseRows rows, int* begin, int* end, int firstTerm, double* lanes, double* scratch)
    {
        nint length = products.Columns;
        double** sums = stackalloc double*[4];
        Vectors.Clear(scratch, 4 * products.Columns);
        for (int lane = 0; lane < 4; lane++)
        {
            double* sum = sums[lane] = scratch + (lane * length);
            for (int entry = begin[lane], last = end[lane] - 1; entry <= last; entry += 4)
            {
                // Four rows a pass; past the end, the last row again with weight zero.
                double* a = products[rows.Index[entry] - firstTerm], b = products[rows.Index[Math.Min(entry + 1, last)] - firstTerm];
                double* c = products[rows.Index[Math.Min(entry + 2, last)] - firstTerm], d = products[rows.Index[Math.Min(entry + 3, last)] - firstTerm];
                Vector256<double> wa = Vector256.Create(rows.Value[entry]), wb = Vector256.Create(entry + 1 <= last ? rows.Value[entry + 1] : 0);
                Vector256<double> wc = Vector256.Create(entry + 2 <= last ? rows.Value[entry + 2] : 0), wd = Vector256.Create(entry + 3 <= last ? rows.Value[entry + 3] : 0);
                for (nint i = 0; i < length; i += 4)
                {
                    Vector256<double> left = Vector256.MultiplyAddEstimate(wb, Vector256.Load(b + i), wa * Vector256.Load(a + i));
                    left = Vector256.MultiplyAddEstimate(wd, Vector256.Load(d + i), Vector256.MultiplyAddEstimate(wc, Vector256.Load(c + i), left));
                    (left + Vector256.Load(sum + i)).Store(sum + i);
                }
            }
        }

        CellProducts.Interleave(sums, products.Columns, lanes, 8);
    }

    private readonly struct RowsJob(SchurAssembler owner, Matrix target) : IJob
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(int item, Worker worker)
        {
            double* lanes = worker.Scratch;
            for (int half = 0; half < 8; half += 4)
            {
                // A last batch of four rows fills both halves, so that no lane holds stale bits.
                owner.FillTerms(Math.Min((8 * item) + half, target.Rows - 4), lanes + half, lanes + (8L * owner._component.TermCount));
            }

            owner._component.Rows.MultiplyEight(lanes, 8 * item, target);
        }
    }

    private readonly struct GroupsJob(SchurAssembler owner, Block block, Matrix target) : IJob
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(int item, Worker worker)
        {
            double* lanes = worker.Scratch;
            for (int half = 0; half < 8; half += 4)
            {
                int first = Math.Min((8 * item) + half, target.Rows - 4);
                int* begin = block.Groups.Start + first;
                CellProducts.Evaluate(
                    block,
                    owner._x,
                    owner._inverse,
                    block.Groups,
                    begin,
                    begin + 1,
                    0,
                    8 * item,
                    lanes + half,
                    lanes + (8L * block.CellCount));
            }

            block.Groups.MultiplyEight(lanes, 8 * item, target);
        }
    }
}
