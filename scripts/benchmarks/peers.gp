\\ PARI's side of the benchmark.

\\ The least seconds for one call of `work`. The clock counts milliseconds, so calls go in batches.
best_time(work, budget) =
{
  my(begin = getwalltime(), best = oo, calls = 1);
  until(best < oo && getwalltime() - begin >= 1000 * budget,
    my(start = getwalltime());
    for(i = 1, calls, work());
    my(spent = getwalltime() - start);
    if(spent < 50, calls *= 2, best = min(best, spent / calls)));
  best / 1000.;
}

\\ PARI makes the positive half of the rule.
legendre_rule(n, digits) =
{
  localprec(digits);
  my(rule = intnumgaussinit(n));
  if(#rule[1] != n / 2, error("intnumgaussinit gave ", #rule[1], " nodes"));
  rule;
}

\\ The rule of 1/(1+x) on [0, 1]: moments, the Chebyshev algorithm and polroots.
rational_rule(n, digits) =
{
  localprec(digits + 2 * n);
  my(row = vector(2 * n), above = vector(2 * n), p = 1, before = 0);
  row[1] = log(2);
  for(k = 1, 2 * n - 1, row[k + 1] = 1 / k - row[k]);
  \\ row[l + 1] is the integral of x^l times the orthogonal polynomial p of degree k.
  for(k = 0, n - 1,
    my(a = row[k + 2] / row[k + 1] - if(k, above[k + 1] / above[k]));
    my(b = if(k, row[k + 1] / above[k]));
    my(below = vector(2 * n, l, if(k + 1 < l && l < 2 * n - k, row[l + 1] - a * row[l] - b * above[l])));
    [above, row, before, p] = [row, below, p, ('x - a) * p - b * before]);
  my(nodes = real(polroots(p)), slope = p');
  my(weights = [above[n] / subst(slope, 'x, t) / subst(before, 'x, t) | t <- nodes]);
  if(abs(vecsum(weights) - log(2)) > 10^-digits, error("the weights do not sum to ln 2"));
  [nodes, weights];
}
