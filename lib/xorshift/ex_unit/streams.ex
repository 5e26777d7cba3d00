defmodule Xorshift.ExUnit.Streams do
  @moduledoc false
  # The stream that a test's numbers derive from. The keys here must never change, because a
  # recorded seed has to give the same numbers in every release.

  alias Xorshift.Generator

  @spec start(map, keyword) :: Generator.t()
  def start(%{module: module, test: test} = context, options) do
    Generator.new(Keyword.get(options, :algorithm, :xorshift116plus), options[:seed])
    |> Generator.derive(Atom.to_string(module))
    |> Generator.derive(Atom.to_string(test))
    |> for_parameters(context)
  end

  # Derives a generator for the current set of parameters of a parameterised module. ExUnit merges
  # that set into the context without its index, so this finds the set that matches best.
  defp for_parameters(generator, %{module: module} = context) do
    case function_exported?(module, :__ex_unit__, 1) && module.__ex_unit__(:config) do
      %{parameterize: [_ | _] = sets} ->
        match_score = fn {set, _} ->
          {same, other} = Enum.split_with(set, fn {key, value} -> context[key] === value end)
          {-length(other), length(same)}
        end

        {_, index} = sets |> Enum.with_index() |> Enum.max_by(match_score)
        Generator.derive(generator, {:parameters, index})

      _ ->
        generator
    end
  end
end
