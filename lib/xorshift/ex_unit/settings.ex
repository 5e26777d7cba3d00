defmodule Xorshift.ExUnit.Settings do
  @moduledoc false
  # Works out the options for a test or a `setup_all`. Tags override a module's `use` line, which
  # overrides the project's `replay_all/1`.

  alias Xorshift.Options

  @spec check!(term) :: keyword
  def check!(options) do
    names? =
      &(is_list(&1) and Enum.all?(&1, fn name -> :xorshift_elixir.is_server_name(name) end))

    Options.check!(options,
      algorithm: :any,
      replay: [:tree, :node, :auto, false, nil],
      reseed: {"a list of server names", names?},
      seed: :any,
      seed_rand: :any
    )
  end

  @spec put_project(keyword | nil) :: :ok
  def put_project(options), do: :persistent_term.put(__MODULE__, options)

  # The options of `replay_all/1`, or `nil` if the project has not called it.
  @spec project :: keyword | nil
  def project, do: :persistent_term.get(__MODULE__, nil)

  # The options of a `use` line, merged with the project's and with the tags. The line does not
  # inherit `:replay` from the project, because the project's replay has begun already.
  @spec for_line(keyword, map) :: keyword
  def for_line(options, tags),
    do: merge([Keyword.delete(project() || [], :replay), check!(options)], tags)

  # The options of the project's replay in a module with these `use` lines. A module without one
  # may use the tag `seed` for a purpose of its own, so there only an integer counts.
  @spec for_project([keyword], map) :: keyword
  def for_project([], %{seed: seed} = tags) when not is_integer(seed),
    do: for_project([], Map.delete(tags, :seed))

  def for_project(lines, tags), do: merge([project() || [] | Enum.map(lines, &check!/1)], tags)

  # The tags are read from the module, because a `setup` may put a `:seed` in the context for a
  # purpose of its own.
  @spec test_tags(map) :: map
  def test_tags(%{module: module, test: name} = context) do
    tagged? = is_map_key(context, :seed) or is_map_key(context, :replay)
    test = tagged? && Enum.find(module.__ex_unit__().tests, &(&1.name == name))
    if test, do: test.tags, else: %{}
  end

  # On Elixir 1.14 the context of `setup_all` has no tags, so they are read from a persisted
  # attribute. See `persist_module_tags/1`.
  @spec module_tags(module) :: map
  def module_tags(module) do
    attributes = module.__info__(:attributes)
    for {:moduletag, tags} <- attributes, {_, _} = tag <- tags, into: %{}, do: tag
  end

  @spec persist_module_tags(module) :: :ok
  def persist_module_tags(module),
    do: Module.register_attribute(module, :moduletag, persist: true)

  # On Elixir 1.14 the context of `setup_all` lacks `:async`, but each of the module's tests has it.
  @spec alone?(map) :: boolean
  def alone?(%{async: async?}), do: async? != true

  def alone?(%{module: module}) do
    not (function_exported?(module, :__ex_unit__, 0) and
           Enum.any?(module.__ex_unit__().tests, & &1.tags[:async]))
  end

  defp merge(layers, tags) do
    seed = for {:seed, seed} when not is_atom(seed) <- Map.take(tags, [:seed]), do: {:seed, seed}
    scope = for {:replay, scope} <- Map.take(tags, [:replay]), scope?(scope), do: {:replay, scope}
    Enum.reduce(layers ++ [seed, check!(scope)], [seed: run_seed()], &Keyword.merge(&2, &1))
  end

  @spec run_seed :: integer
  def run_seed, do: Application.get_env(:ex_unit, :seed) || ExUnit.configuration()[:seed]

  # A suite may use the tag `replay` for a purpose of its own. So a value counts only if it is a
  # scope, or looks like a misspelt scope, such as `:nodes` or `"tree"`, which is then refused.
  defp scope?(value) when is_atom(value) or is_binary(value),
    do: value in [false, nil, :auto] or to_string(value) in ["tree", "trees", "node", "nodes"]

  defp scope?(_), do: false
end
