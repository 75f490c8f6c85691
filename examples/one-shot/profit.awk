# A bakery's profit in one day. The values come as arguments, and the last line printed is the result.
BEGIN {
  srand(seed)
  fit_to_sell = order * (1 - 0.1 * rand())
  sold = fit_to_sell < demand ? fit_to_sell : demand
  print "sold", sold
  printf "%.17g\n", 9 * sold - 5 * order
}
