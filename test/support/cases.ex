defmodule Xorshift.Cases do
  @moduledoc "What the tests range over."

  def algorithms, do: :xorshift_algorithms.names()

  def plugins, do: Enum.filter(algorithms(), &is_map(:xorshift_algorithms.lookup(&1)))

  @doc "Every distribution, with parameters on each side of where its sampler changes method."
  def dists do
    [:word, :uniform, :uniform_real, :normal, {:normal, 3, 4.0}] ++
      for(n <- [6, 2 ** 30 + 1, 2 ** 57 + 1, 2 ** 62 + 1], do: {:uniform, n}) ++
      [
        {:integer, -3, 3},
        {:integer, 0, 2 ** 55},
        {:integer, -(2 ** 63), 2 ** 63 - 1},
        {:integer, 100, -100, -7},
        {:float, -2, 5.5},
        {:bernoulli, 0.3},
        {:weighted, [{0, 1}, {1, 0}, {2, 2.5}, {3, 7}]},
        {:choice, [0, 1, 2, 3, 4]},
        {:choice, {0, 1, 2}},
        {:exponential, 2},
        {:gamma, 0.3, 2},
        {:gamma, 7, 2},
        {:beta, 2, 5},
        {:beta, 0.05, 0.5},
        {:lognormal, 0, 1},
        {:chi_squared, 3},
        {:student_t, 5},
        {:f, 4, 9},
        {:cauchy, 0, 1},
        {:laplace, 1, 2},
        {:logistic, 1, 2},
        {:gumbel, 1, 2},
        {:pareto, 3, 2},
        {:weibull, 1.5, 2},
        {:triangular, 0, 1, 4},
        {:inverse_gaussian, 1, 2},
        {:truncated_normal, 1, 4, -3, :infinity},
        {:truncated_normal, 0, 1, -0.5, 1},
        {:truncated_normal, 0, 1, 3, 3.1},
        {:truncated_normal, 5, 2, :neg_infinity, -40},
        {:von_mises, 3, 2},
        {:poisson, 3},
        {:poisson, 500},
        {:binomial, 10, 0.3},
        {:binomial, 10_000, 0.6},
        {:binomial, 10 ** 12, 1.0e-11},
        {:negative_binomial, 4, 0.3},
        {:geometric, 0.1},
        {:hypergeometric, 50, 10, 12},
        {:hypergeometric, 5000, 2000, 700},
        {:zipf, 1000, 1.2},
        {:dirichlet, [1, 2, 3]},
        {:dirichlet, [0.01, 2, 3]},
        {:multinomial, 20, [1, 0, 2, 5]},
        {:multivariate_normal, [1, 2], [[1, 0.5], [0.5, 4]]},
        {:multivariate_normal, [0, 0, 7], [[1, 2, 0], [2, 4, 0], [0, 0, 0]]},
        {:multivariate_normal, [0, 0, 0],
         [[1.0e6, 333_333.34375, 0], [333_333.34375, 111_111.109375, 0], [0, 0, 1.0e-6]]},
        {:multivariate_normal, [0, 0], [[2.0e9, 63.2456], [63.2456, 2.0e-6]]},
        {:multivariate_normal, [0, 0, 0],
         [[1.0e6, 1.0e-12, 0.01], [1.0e-12, -1.0e-20, 0], [0.01, 0, 1.0e-9]]},
        {:logseries, 0.6},
        {:logseries, 0.999999999999},
        {:noncentral_chi_squared, 0.5, 3},
        {:noncentral_chi_squared, 1, 40},
        {:noncentral_chi_squared, 5, 2},
        {:noncentral_f, 0.5, 9, 30},
        {:noncentral_f, 4, 9, 2},
        {:multivariate_hypergeometric, [16, 0, 8, 4], 16},
        {:multivariate_hypergeometric, [900, 0, 8, 4000, 70], 300},
        {:sphere, 1},
        {:sphere, 3},
        {:ball, 1},
        {:ball, 2},
        {:ball, 7},
        {:categorical, [1, 0, 2.5, 7]},
        {:categorical, Enum.map(1..20, &rem(&1, 7))},
        {:categorical, [1.0e308, 0, 1.5e308]},
        {:categorical, [5.0e-324, 1.0e-323]},
        {:softmax, [-1000, :neg_infinity, -1001.5]},
        {:softmax, [-800 | Enum.map(1..20, &(&1 / 8))]},
        {:multivariate_normal, [1, 2, 3], {:factor, [[1, 0.5], [-2, 0], [0, 3]]}}
      ] ++ limit_dists()
  end

  # Parameters at the ends of their domains, where most distributions are constants.
  defp limit_dists do
    [
      {:gamma, 2, 0},
      {:gamma, 0, 2},
      {:beta, 1.0e-310, 3.0e-310},
      {:chi_squared, 1.0e-310},
      {:f, 1.0e-310, 9},
      {:dirichlet, [1.0e-310, 2.0e-310]},
      {:cauchy, 1, 0},
      {:laplace, 1, 0},
      {:logistic, 1, 0},
      {:gumbel, 1, 0},
      {:pareto, 3, 0},
      {:weibull, 1.5, 0},
      {:weibull, 0, 2},
      {:noncentral_chi_squared, 1.0e-310, 3},
      {:noncentral_f, 1.0e-310, 9, 0},
      {:negative_binomial, 1.0e-310, 0.3}
    ]
  end

  @doc "Parameters at which a sampler leaves its plain formula."
  def extreme_dists do
    [
      {:multinomial, 10 ** 15, [1.0e16, 1]},
      {:f, 1.0e-10, 1.0e300},
      {:f, 4.0e29, 4.0e29},
      {:student_t, 0.03},
      {:gamma, 0.001, 1.0e300},
      {:gamma, 1.0e30, 1},
      {:beta, 1.0e30, 1.0e30},
      {:dirichlet, [1.0e30, 2, 1.0e30]},
      {:dirichlet, [0, 1, 2]},
      {:lognormal, 100, 2.0e-15},
      {:pareto, 0.01, 1.0e-320},
      {:weibull, 0.005, 1.0e50},
      {:zipf, 10 ** 15, 1.00000002},
      {:inverse_gaussian, 1.0e8, 2.25}
    ]
  end

  @doc "The names of the catalog's entries that none of `dists` has the form of."
  def uncovered(dists) do
    forms =
      for dist <- dists,
          do: if(is_atom(dist), do: {dist, 0}, else: {elem(dist, 0), tuple_size(dist) - 1})

    for {name, params} <- :xorshift_nif.catalog(), {name, length(params)} not in forms, do: name
  end

  @doc "Distributions whose values fit no packed type."
  def big_dists,
    do: [{:uniform, 2 ** 64}, {:uniform, 3 ** 200}, {:integer, -(10 ** 30), 10 ** 30, 7}]

  @doc "The state after `:rand` has drawn `count` floats from it."
  def stepped(state, count),
    do: Enum.reduce(1..count//1, state, fn _, state -> elem(:rand.uniform_s(state), 1) end)

  @doc "Seeds the process's `:rand`, from which the helpers below choose."
  def seed_choices(seed), do: :rand.seed(:exrop, seed)

  def one_of(list), do: Enum.at(list, :rand.uniform(length(list)) - 1)

  def between(lo, hi), do: lo + :rand.uniform(hi - lo + 1) - 1

  @doc "The message that the error of `fun` shows in Elixir."
  def message(fun) do
    result = fun.()
    ExUnit.Assertions.flunk("expected an error, got: #{inspect(result)}")
  catch
    :error, reason when not is_struct(reason, ExUnit.AssertionError) ->
      Exception.format_banner(:error, reason, __STACKTRACE__)
  end
end
