using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Extensions;

/// <summary>
/// Numbers the distinct calls of smooth functions. Two calls are the same if their arguments are equal polynomials or equal trees.
/// A polynomial argument may also be negated if the function is odd or even, so sin(a − b) and sin(b − a) share one remainder.
/// </summary>
internal sealed class CallTable
{
    private readonly Dictionary<(Function, object), (int Index, int Sign)> _known = [];
    private readonly List<Expression.Call> _calls = [];

    public IReadOnlyList<Expression.Call> Calls => _calls;

    /// <summary>Adds a call, unless it is known.</summary>
    public bool Add(Expression.Call call)
    {
        object argument = KeyOf(call.Argument);
        if (!_known.TryAdd((call.Function, argument), (_calls.Count, 1)))
        {
            return false;
        }

        bool isOdd = call.Function is Function.Sin or Function.Tan or Function.Atan or Function.Tanh;
        if (argument is Polynomial polynomial && (isOdd || call.Function == Function.Cos))
        {
            _known.TryAdd((call.Function, -polynomial), (_calls.Count, isOdd ? -1 : 1));
        }

        _calls.Add(call);
        Limits.Require(_calls.Count, Limits.Approximations, "the number of distinct function calls");
        return true;
    }

    /// <summary>The known call that this one equals, times the sign.</summary>
    public (int Index, int Sign)? Find(Expression.Call call) => _known.TryGetValue((call.Function, KeyOf(call.Argument)), out (int, int) found) ? found : null;

    private static object KeyOf(Expression argument) => (object?)argument.ToPolynomial() ?? argument;
}
