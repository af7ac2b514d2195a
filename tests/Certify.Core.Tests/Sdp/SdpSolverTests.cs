using RoaCertify.Sdp;
using RoaCertify.Sdp.Dense;
using RoaCertify.Sdp.Model;

namespace RoaCertify.Tests.Sdp;

public sealed class SdpSolverTests
{
    private static readonly SdpOptions OneThread = new() { Threads = 1 };

    [Fact]
    public void The_theta_number_of_the_pentagon_is_root_five()
    {
        MatrixEntry[] all = [.. from i in Enumerable.Range(0, 5) from j in Enumerable.Range(i, 5 - i) select new MatrixEntry(0, i, j, -1)];
        SdpProblem problem = new([5], 0, new LinearForm(all, []),
        [
            Row(1, [.. Enumerable.Range(0, 5).Select(i => new MatrixEntry(0, i, i, 1))]),
            .. all.Where(entry => entry.Column - entry.Row is 1 or 4).Select(edge => Row(0, [edge])),
        ]);
        SdpSolution solution = Solve(problem);
        Optimality.AssertOptimal(problem, solution);
        Assert.Equal(-Math.Sqrt(5), solution.Last.PrimalObjective, 1e-6);
    }

    [Fact]
    public void The_least_value_of_a_quartic_is_found()
    {
        // x⁴ − 3x² + 1 − t is a sum of squares up to t = −5/4.
        SdpProblem problem = new([3], 1, new LinearForm([], [new(0, -1)]),
        [
            Row(1, [new(0, 0, 0, 1)], new FreeEntry(0, 1)),
            Row(0, [new(0, 0, 1, 1)]),
            Row(-3, [new(0, 0, 2, 1), new(0, 1, 1, 1)]),
            Row(0, [new(0, 1, 2, 1)]),
            Row(1, [new(0, 2, 2, 1)]),
        ]);
        Assert.Equal(-1.25, Solve(problem).Free[0], 1e-6);
    }

    [Theory]
    [InlineData(2, 2, 1, 0)]
    [InlineData(2, 4, 12, 20)]
    [InlineData(3, 3, 3, 110)]
    [InlineData(2, 2, 10, 100)]
    [InlineData(5, 3, 1, 10)]
    public void Sums_of_squares_are_solved_with_tiny_residuals(int variables, int halfDegree, int identities, int shared)
    {
        SdpProblem problem = SampleProblems.SumOfSquares(1, variables, halfDegree, identities, shared);
        SdpSolution solution = Solve(problem, OneThread with { GapTolerance = 1e-9 });
        Optimality.AssertOptimal(problem, solution);
        Assert.InRange(Optimality.PrimalResidual(problem, solution), 0, 2e-12);
    }

    [Fact]
    public void Irregular_and_degenerate_problems_are_solved() =>
        Assert.All(Enumerable.Range(0, 300), seed => Optimality.AssertOptimal(SampleProblems.Irregular(seed), Solve(SampleProblems.Irregular(seed))));

    [Fact]
    public void Iterates_stay_small_when_the_solutions_are_unbounded()
    {
        // The new variable adds any multiple of Σ m² to the second identity, whose trace bound is dropped: the dual has no interior.
        SdpProblem bounded = SampleProblems.SumOfSquares(6, 2, 4, 2, 0);
        SdpProblem problem = bounded with { FreeCount = 2, Constraints = [.. bounded.Constraints.SkipLast(1).Select(Loosen)] };
        SdpSolution solution = Solve(problem, OneThread with { GapTolerance = 1e-9, FeasibilityTolerance = 1e-9 });
        Optimality.AssertOptimal(problem, solution);
        Assert.InRange(solution.Free[1], 0, 10);

        static SdpConstraint Loosen(SdpConstraint row) =>
            row.Form.Matrix[0].Block > 2 && row.Form.Free.Count > 0 ? row with { Form = row.Form with { Free = [.. row.Form.Free, new(1, -1)] } } : row;
    }

    [Fact]
    public void A_row_of_rounding_noise_does_not_bind()
    {
        SdpProblem problem = new([1], 1, new LinearForm([], [new(0, -1)]), [Row(2, [new(0, 0, 0, 1)], new FreeEntry(0, 1)), Row(1e-18, [], new FreeEntry(0, 1e-17))]);
        Assert.Equal(2, Solve(problem).Free[0], 1e-6);
    }

    [Fact]
    public void A_problem_without_blocks_is_a_linear_system()
    {
        SdpProblem problem = new([], 2, new LinearForm([], [new(0, 1)]), [Row(3, [], new(0, 1), new(1, 1)), Row(1, [], new(0, 1), new(1, -1))]);
        SdpSolution solution = Solve(problem);
        Optimality.AssertOptimal(problem, solution);
        Assert.Equal([2.0, 1.0], solution.Free);
    }

    [Fact]
    public void Infeasible_constraints_are_reported()
    {
        SdpConstraint[][] cases =
        [
            [Row(1, [new(0, 0, 0, 1), new(0, 1, 1, 1)]), Row(4, [new(0, 0, 1, 1)])],
            [Row(1, [new(0, 0, 0, 1)]), Row(2, [new(0, 0, 0, 1)])],
            [Row(1, [new(0, 0, 0, 1)], new FreeEntry(0, 1)), Row(2, [new(0, 0, 0, 1)], new FreeEntry(0, 1))],
            [Row(1, [], new FreeEntry(0, 1)), Row(3, [], new FreeEntry(0, 2))],
            [Row(1, [])],
        ];
        Assert.All(cases, rows => Assert.Equal(SdpStatus.PrimalInfeasible, Solve(new SdpProblem([2], 1, new LinearForm([], []), rows)).Status));
    }

    [Fact]
    public void Unbounded_objectives_are_reported()
    {
        LinearForm[] objectives = [new([new(0, 1, 1, -1)], []), new([], [new(2, 1)]), new([], [new(0, 1)])];
        SdpConstraint row = Row(1, [new(0, 0, 0, 1)], new(0, 1), new(1, 1));
        Assert.All(objectives, objective => Assert.Equal(SdpStatus.DualInfeasible, Solve(new SdpProblem([2], 3, objective, [row])).Status));
    }

    [Fact]
    public void The_caller_can_stop_at_the_first_feasible_iterate()
    {
        SdpProblem problem = SampleProblems.SumOfSquares(2, 2, 3, 2, 5);
        SdpSolution solution = Solve(problem, OneThread with { StopWhen = state => state.PrimalResidual < 1e-11 });
        Assert.Equal(SdpStatus.Stopped, solution.Status);
        Assert.InRange(solution.Last.Iteration, 1, 6);
        Assert.InRange(Optimality.PrimalResidual(problem, solution), 0, 1e-11);
        Assert.Equal(Optimality.Evaluate(problem.Objective, problem, solution), solution.Last.PrimalObjective, 1e-10);
    }

    [Fact]
    public void The_iteration_limit_holds()
    {
        int steps = 0;
        SdpSolution solution = Solve(SampleProblems.SumOfSquares(2, 2, 3, 2, 5), OneThread with { MaxIterations = 3, StopWhen = _ => ++steps < 0 });
        Assert.Equal((SdpStatus.IterationLimit, 3), (solution.Status, steps));
    }

    [Fact]
    public void An_unreachable_tolerance_ends_with_the_best_iterate()
    {
        SdpProblem problem = SampleProblems.SumOfSquares(3, 2, 3, 2, 5);
        SdpSolution solution = Solve(problem, OneThread with { GapTolerance = 1e-20 });
        Assert.Equal(SdpStatus.Stalled, solution.Status);
        Optimality.AssertOptimal(problem, solution with { Status = SdpStatus.Optimal });
    }

    [Theory]
    [InlineData(6)]
    [InlineData(8)]
    [InlineData(20)]
    public void A_primal_without_interior_ends_at_its_optimum(int nodes)
    {
        // Bisecting a cycle. The entries of X sum to 0, so X is singular. The optimum is the cycle's second eigenvalue.
        MatrixEntry[] all = [.. from i in Enumerable.Range(0, nodes) from j in Enumerable.Range(i, nodes - i) select new MatrixEntry(0, i, j, 1)];
        MatrixEntry[] edges = [.. all.Where(cell => cell.Column - cell.Row == 1 || cell.Column - cell.Row == nodes - 1)];
        SdpProblem problem = new([nodes], 0, new LinearForm([.. edges.Select(edge => edge with { Value = -1 })], []),
            [Row(0, all), .. all.Where(cell => cell.Row == cell.Column).Select(cell => Row(1, [cell]))]);
        SdpSolution solution = Solve(problem, OneThread with { GapTolerance = 1e-13 });
        Assert.InRange(Optimality.PrimalResidual(problem, solution), 0, 2e-8);
        Assert.Equal(-2 * Math.Cos(2 * Math.PI / nodes), solution.Last.PrimalObjective / nodes, 1e-7);
    }

    [Theory]
    [InlineData(1e-3, 1e-9, 0.85, 4)]
    [InlineData(1e-3, 1e-9, 0.4, null)]
    [InlineData(1e-3, 1e-5, 0.85, null)]
    [InlineData(-1e-3, 1e-9, 0.85, null)]
    public void Only_a_creeping_gap_with_the_dual_above_a_feasible_primal_shows_no_interior(
        double dualExcess, double residual, double rate, int? lastIteration)
    {
        using Arena arena = new();
        FlatProblem problem = new(new([1], 0, new LinearForm([], []), [Row(1, [new(0, 0, 0, 1)])]), arena);
        Convergence convergence = new(ModelCompiler.Compile(problem, arena), OneThread);
        int? ended = null;
        for (int iteration = 1; iteration <= 8 && ended is null; iteration++)
        {
            double excess = dualExcess * Math.Pow(rate, iteration);
            SdpStatus? status = convergence.Judge(new(iteration, 1, 1 + excess, Math.Abs(excess) / 2, residual, 0));
            ended = status == SdpStatus.NoInterior ? iteration : null;
        }

        Assert.Equal(lastIteration, ended);
    }

    [Fact]
    public void Cancellation_throws()
    {
        using CancellationTokenSource source = new();
        SdpOptions options = new() { StopWhen = _ => { source.Cancel(); return false; } };
        Assert.Throws<OperationCanceledException>(() => SdpSolver.Solve(SampleProblems.SumOfSquares(1, 2, 2, 1, 0), options, source.Token));
    }

    [Theory]
    [InlineData(5, 3, 1, 10)]
    [InlineData(3, 3, 6, 30)]
    public void Results_do_not_depend_on_threads_or_on_other_solves(int variables, int halfDegree, int identities, int shared)
    {
        SdpProblem problem = SampleProblems.SumOfSquares(4, variables, halfDegree, identities, shared);
        SdpSolution expected = Solve(problem);
        Parallel.For(1, 5, threads =>
        {
            SdpSolution actual = Solve(problem, new SdpOptions { Threads = threads });
            Assert.Equal(expected.Blocks, actual.Blocks);
            Assert.Equal(expected.Dual, actual.Dual);
        });
    }

    [Fact]
    public void An_iteration_allocates_nothing()
    {
        long[] allocated = new long[101];
        SdpOptions options = OneThread with { StopWhen = state => (allocated[state.Iteration] = GC.GetAllocatedBytesForCurrentThread()) < 0 };
        SdpProblem problem = SampleProblems.SumOfSquares(5, 3, 3, 2, 10);
        Solve(problem, options);
        Assert.InRange(Solve(problem, options).Last.Iteration, 6, 100);
        Assert.Equal(allocated[1], allocated[6]);
    }

    [Fact]
    public void Entries_outside_the_problem_are_refused()
    {
        SdpConstraint[] rows =
        [
            Row(1, [new(1, 0, 0, 1)]), Row(1, [new(0, 0, 2, 1)]), Row(1, [new(0, 1, 0, 1)]), Row(1, [new(0, -1, 0, 1)]),
            Row(1, [new(0, 0, 0, double.NaN)]), Row(double.PositiveInfinity, []), Row(1, [], new FreeEntry(1, 1)),
        ];
        Assert.All(rows, row => Assert.Throws<ArgumentException>(() => Solve(new SdpProblem([2], 1, new LinearForm([], []), [row]))));
    }

    // A chain of rows is one component, whose Schur complement would take terabytes.
    [Fact]
    public void A_problem_that_cannot_fit_is_refused_before_it_takes_the_memory()
    {
        const int Length = 200_000;
        SdpConstraint[] chain = [.. Enumerable.Range(0, Length).Select(k => Row(1, [new(k, 0, 0, 1), new(k + 1, 1, 1, 1)]))];
        SdpProblem problem = new([.. Enumerable.Repeat(2, Length + 1)], 0, new LinearForm([], []), chain);
        Assert.Throws<InsufficientMemoryException>(() => Solve(problem));
    }

    private static SdpConstraint Row(double value, MatrixEntry[] matrix, params FreeEntry[] free) => new(new LinearForm(matrix, free), value);

    private static SdpSolution Solve(SdpProblem problem, SdpOptions? options = null) => SdpSolver.Solve(problem, options ?? OneThread, CancellationToken.None);
}
