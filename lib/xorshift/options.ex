defmodule Xorshift.Options do
  @moduledoc false
  # Checks a keyword list of options, so that a misspelt one is not ignored.

  import Xorshift.Input, only: [expect!: 3, refuse!: 2]

  # The values that an option accepts. That is `:any`, a list of the allowed values, or a predicate
  # together with a description of it for the error message.
  @type domain :: :any | [term] | {String.t(), (term -> boolean)}

  @spec check!(term, [{atom, domain}]) :: keyword
  def check!(options, known) do
    expect!(Keyword.keyword?(options), "a keyword list of options", options)

    for {key, value} <- options do
      case known[key] do
        nil -> refuse!("one of the options #{list(Keyword.keys(known))}", key)
        :any -> true
        {what, valid?} -> expect!(valid?.(value), "#{inspect(key)} to be #{what}", value)
        values -> expect!(value in values, "#{inspect(key)} to be one of #{list(values)}", value)
      end
    end

    options
  end

  # The values of an option that is on or off.
  @spec flag :: domain
  def flag, do: [true, false, nil]

  defp list(terms), do: Enum.map_join(terms, ", ", &inspect/1)
end
