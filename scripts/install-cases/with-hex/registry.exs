# A Hex API and repository on loopback, for one run of scripts/install-cases/with-hex/publish.
# It keeps what is posted in the folder `posted`, serves the folder `public`, and writes its port to `port`.

defmodule Registry.Server do
  @spec accept(:gen_tcp.socket()) :: no_return
  def accept(listener) do
    {:ok, socket} = :gen_tcp.accept(listener)
    {:ok, {:http_request, method, {:abs_path, target}, _}} = :gen_tcp.recv(socket, 0)
    headers = headers(socket, %{})
    if headers["expect"], do: :gen_tcp.send(socket, "HTTP/1.1 100 Continue\r\n\r\n")
    path = String.split(URI.parse(target).path, "/", trim: true)
    {status, type, body} = answer(method, path, body(socket, headers))
    head = "content-type: #{type}\r\ncontent-length: #{byte_size(body)}\r\nconnection: close"
    # rebar3 takes no package without an ETag.
    etag = ~s(etag: "#{Base.encode16(:erlang.md5(body), case: :lower)}")
    :gen_tcp.send(socket, "HTTP/1.1 #{status} -\r\n#{etag}\r\n#{head}\r\n\r\n" <> body)
    :gen_tcp.close(socket)
    accept(listener)
  end

  defp headers(socket, found) do
    case :gen_tcp.recv(socket, 0) do
      {:ok, {:http_header, _, _, name, value}} ->
        headers(socket, Map.put(found, String.downcase(name), value))

      {:ok, :http_eoh} ->
        found
    end
  end

  defp body(socket, headers) do
    :ok = :inet.setopts(socket, packet: :raw)
    length = String.to_integer(headers["content-length"] || "0")
    if length > 0, do: elem(:gen_tcp.recv(socket, length), 1), else: ""
  end

  defp answer(:POST, ["api" | path], body) do
    File.write!(Path.join("posted", List.last(path)), body)
    term(201, %{"html_url" => "here", "url" => "here"})
  end

  defp answer(:GET, ["api", "users", "me"], _),
    do: term(200, %{"username" => "check", "organizations" => []})

  defp answer(:GET, ["api" | _], _), do: term(404, %{})

  defp answer(:GET, path, _) do
    case File.read(Path.join(["public" | path])) do
      {:ok, bytes} -> {200, "application/octet-stream", bytes}
      {:error, _} -> term(404, %{})
    end
  end

  defp term(status, term),
    do: {status, "application/vnd.hex+erlang", :erlang.term_to_binary(term)}
end

{:ok, listener} =
  :gen_tcp.listen(0, [:binary, ip: {127, 0, 0, 1}, packet: :http_bin, active: false])

File.write!("port", "#{elem(:inet.port(listener), 1)}")
Registry.Server.accept(listener)
