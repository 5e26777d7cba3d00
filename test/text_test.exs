defmodule Xorshift.TextTest do
  use ExUnit.Case, async: true
  import Xorshift.Cases
  alias Xorshift.Generator

  @text "xs1-xorshift128plus-00000000000000010000000000000002-4613142b"

  defp refusal(text), do: message(fn -> Xorshift.seed_s(text) end)
  defp signed(body), do: body <> "-" <> Base.encode16(<<:erlang.crc32(body)::32>>)

  test "text format 1 opens, and golden words follow" do
    {:ok, fixtures} = :file.consult("test/fixtures/text_1.eterm")
    assert Enum.sort(Enum.uniq(Enum.map(fixtures, &elem(&1, 0)))) == algorithms()

    for {algorithm, text, words} <- fixtures do
      assert {%{type: ^algorithm}, _} = state = Xorshift.seed_s(text)
      assert Xorshift.export_text_s(state) == text
      assert Generator.list(Generator.from_state(text), :word, length(words)) == words
    end
  end

  test "a text holds the algorithm and the position, in characters that need no escaping" do
    for algorithm <- algorithms(), draws <- [0, 1, 5, 15, 16, 21, 400] do
      state = stepped(Xorshift.seed_s(algorithm, 7), draws)
      text = Xorshift.export_text_s(state)
      assert text =~ ~r/\Axs1-#{algorithm}-[0-9a-f]+-[0-9a-f]{8}\z/
      assert Generator.export_text(Generator.from_state(state)) == text
      assert Xorshift.export_text_s(Generator.as_rand(Generator.from_state(state))) == text
      Xorshift.seed(text)
      assert Xorshift.export_seed() == Xorshift.export_seed_s(state)
      assert Xorshift.export_text() == text
    end

    Process.delete(:rand_seed)
    assert Xorshift.export_text() == :undefined
    assert message(fn -> Xorshift.export_text_s(:rand.seed_s(:exrop, 1)) end) =~ "exrop"
  end

  test "a text is read in upper or lower case, and as editors and shells save it" do
    utf16 = &:unicode.characters_to_binary("\uFEFF#{@text}\r\n", :utf8, {:utf16, &1})

    for text <-
          [String.upcase(@text), " \t#{@text}\r\n\r\n", "\uFEFF#{@text}\n", "\u00A0#{@text}"] ++
            [~c"#{@text}\n", utf16.(:little), utf16.(:big)] do
      assert Generator.export(Generator.from_state(text)) == {:xorshift128plus, [1, 2]}
    end
  end

  test "every cut and every changed character is refused" do
    for size <- 1..(byte_size(@text) - 1) do
      {front, back} = String.split_at(@text, size)
      assert refusal(front) =~ if(size < 3, do: "does not start with xs1-", else: "cut short")

      for typo <- ~w(0 7 f x - é) ++ ["", " "], typo != String.first(back) do
        assert refusal(front <> typo <> String.slice(back, 1..99)) =~ "expected a text"
      end
    end
  end

  test "a refusal names its cause" do
    for {text, cause} <- [
          {String.replace(@text, "01", "10"), "checksum does not match"},
          {String.replace(@text, "01", "O1"), "no hexadecimal digit"},
          {String.replace(@text, "xs1", "xs2"), "version 2"},
          {String.replace(@text, "128", "256"), "names no algorithm"},
          {" \n", "it is empty"},
          {@text <> "0", "too many digits"},
          {@text <> "\n" <> @text, "something follows it"},
          {signed("xs1-exsss-" <> String.duplicate("0", 32)), "zero"},
          {signed("xs1-exsss-" <> String.duplicate("f", 32)), "undamaged"},
          {signed("xs1-exs1024s-" <> String.duplicate("f", 258)), "damaged"}
        ] do
      assert refusal(text) =~ cause
    end
  end
end
