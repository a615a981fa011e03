package org.sallyport.ear.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.StringJoiner;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;

/** Who gets into the API, and how far. */
@LabTest(Web.SETTINGS)
@Order(Web.FIRST)
class RightsIT {
  /** In order of the role that they need. None of them changes anything. */
  private static final List<String> REQUESTS =
      List.of(
          "GET phones",
          "POST registrations/deregister?who=nobody",
          "DELETE subscribers?who=nobody",
          "GET trace/esp-with-keys?who=nobody");

  @ParameterizedTest
  @CsvSource({
    "staff, 403 403 403 403",
    "Monitor, 200 403 403 403",
    "Auditor, 200 403 403 403",
    "'staff,Operator', 200 404 403 403",
    "Maintainer, 200 404 404 403",
    "Administrator, 200 404 404 404",
    "'SuperUser,Monitor', 200 404 404 404"
  })
  void eachRoleGoesJustSoFar(String groups, String statuses) throws Exception {
    assertThat(statuses(Account.in(groups).basic())).isEqualTo(statuses);
  }

  @Test
  void theTokenHasEveryRightAndAStrangerNone() throws Exception {
    assertThat(statuses(Web.token())).isEqualTo("200 404 404 404");
    for (String header :
        List.of("", "Basic", "Basic !", "Basic Og==", new Account("$local", "").basic())) {
      assertThat(statuses(header)).as(header).isEqualTo("401 401 401 401");
    }
  }

  @Test
  void noSpellingOfAPathGivesAMaintainerKeys() throws Exception {
    String maintainer = Account.in("Maintainer").basic();
    for (String path :
        List.of(
            "export-with-keys",
            "export-with-keys/",
            "export-with-keys;a=b",
            "export-with-key%73")) {
      assertThat(Web.call("GET subscribers/" + path, maintainer).statusCode())
          .as(path)
          .isIn(403, 404);
    }
    assertThat(
            Web.call("GET subscribers/export-with-keys", Account.in("Administrator").basic())
                .statusCode())
        .isEqualTo(200);
  }

  @Test
  void aSessionEndsWithAnyChangeOfItsUser() throws Exception {
    Account user = Account.in("Operator");
    String session = signIn(user);
    assertThat(statuses(session)).isEqualTo("200 404 403 403");
    assertThat(Web.call("POST session", session).statusCode())
        .as("prolonging itself")
        .isEqualTo(400);
    Web.call("DELETE session", session);
    assertThat(status(session)).as("after signing out").isEqualTo(401);

    session = signIn(user);
    user.moveTo("Monitor");
    assertThat(status(session)).as("with other groups").isEqualTo(401);

    session = signIn(user);
    user = Account.named(user.name(), "Monitor");
    assertThat(status(session)).as("with another password").isEqualTo(401);

    session = signIn(user);
    user.remove();
    assertThat(status(session)).as("without the user").isEqualTo(401);
  }

  @Test
  void guessingLocksTheUserAndIsLogged() throws Exception {
    Account user = Account.in("Monitor");
    assertThat(status(user.basic())).isEqualTo(200);
    for (int guess = 0; guess < 10; guess++) {
      assertThat(status(new Account(user.name(), "guess-" + guess).basic())).isEqualTo(401);
    }
    status(new Account("a-password-as-name", "").basic());

    assertThat(status(user.basic())).isEqualTo(401);
    assertThat(String.join("\n", Web.log("security.log")))
        .contains("denied code=\"wrong-password\" user=\"" + user.name() + "\"")
        .doesNotContain("guess-", "a-password-as-name");

    Account renewed = Account.named(user.name(), "Monitor");
    Lab.eventually(() -> assertThat(status(renewed.basic())).isEqualTo(200));
  }

  @Test
  void anotherSiteIsRefusedEvenWithTheRightPassword() throws Exception {
    String admin = Account.in("SuperUser").basic();

    assertThat(Web.call("GET status", admin, "Origin", "http://example.test").statusCode())
        .isEqualTo(403);
    assertThat(Web.call("GET status", admin, "Sec-Fetch-Site", "same-site").statusCode())
        .isEqualTo(403);
  }

  @Test
  void aReboundNameIsRefused() throws IOException {
    URI page = Web.pageInClear();
    try (Socket socket = new Socket(page.getHost(), page.getPort())) {
      socket.setSoTimeout((int) Lab.PATIENCE.toMillis());
      String request =
          "GET /sallyport/ HTTP/1.1\r\nHost: example.test:8080\r\nConnection: close\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(StandardCharsets.US_ASCII));

      assertThat(new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
          .startsWith("HTTP/1.1 403")
          .contains("DNS name");
    }
  }

  @Test
  void theApiServesItsDescription() throws Exception {
    assertThat(Web.call("GET openapi.yaml", Web.token()).body()).startsWith("openapi: 3");
  }

  private static String signIn(Account user) throws Exception {
    HttpResponse<String> answer = Web.call("POST session", user.basic());
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
    String session =
        "Bearer "
            + JsonParser.parseString(answer.body()).getAsJsonObject().get("token").getAsString();
    assertThat(status(session)).isEqualTo(200);
    return session;
  }

  private static int status(String authorization) throws Exception {
    return Web.call("GET status", authorization).statusCode();
  }

  private static String statuses(String authorization) throws Exception {
    StringJoiner all = new StringJoiner(" ");
    for (String request : REQUESTS) {
      all.add(Integer.toString(Web.call(request, authorization).statusCode()));
    }
    return all.toString();
  }
}
