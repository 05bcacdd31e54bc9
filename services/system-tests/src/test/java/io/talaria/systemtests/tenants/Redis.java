package io.talaria.systemtests.tenants;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.talaria.systemtests.Product;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.URI;

/** The product's Redis, for commands whose words have no spaces and whose answer is one line. */
final class Redis {
  private Redis() {}

  static String call(Product product, String... command) throws IOException {
    URI url = URI.create(product.setting("TALARIA_REDIS_URL"));
    try (var socket = new Socket(url.getHost(), url.getPort())) {
      var answers = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
      if (url.getUserInfo() != null) {
        send(socket, answers, "AUTH", url.getUserInfo().replaceFirst(".*:", ""));
      }
      return send(socket, answers, command);
    }
  }

  private static String send(Socket socket, BufferedReader answers, String... command)
      throws IOException {
    socket.getOutputStream().write((String.join(" ", command) + "\r\n").getBytes(UTF_8));
    String answer = answers.readLine();
    if (answer.startsWith("-")) {
      throw new IOException(answer);
    }
    return answer.substring(1);
  }
}
