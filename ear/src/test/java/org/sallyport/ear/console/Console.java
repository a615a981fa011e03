package org.sallyport.ear.console;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.stream.Stream;
import javax.security.auth.callback.Callback;
import javax.security.auth.callback.NameCallback;
import javax.security.auth.callback.PasswordCallback;
import javax.security.sasl.RealmCallback;
import org.jboss.as.controller.client.ModelControllerClient;
import org.jboss.as.controller.client.ModelControllerClientConfiguration;
import org.jboss.as.controller.client.helpers.Operations;
import org.jboss.dmr.ModelNode;
import org.sallyport.ear.lab.DeployedServer;
import org.sallyport.sipapp.lab.Lab;

/** /subsystem=sallyport on the lab's WildFly, as one user sees it. */
record Console(ModelControllerClient client) implements Closeable {
  static final String HOST = "10.44.0.1";
  static final String PASSWORD = "correct-horse-7";

  /** It is the lab's to close. */
  static Console ofSuperUser() {
    return new Console(DeployedServer.wildfly());
  }

  /** Makes a user with {@code sallyport admin add}, while the server runs. */
  static String addUser(String role) {
    String name = "the-" + role.toLowerCase(Locale.ROOT);
    Lab.get()
        .sallyportReading(
            PASSWORD + "\n",
            "admin",
            "add",
            name,
            "--role",
            role,
            "--data",
            Lab.DIRECTORY.toString())
        .ok();
    return name;
  }

  static Console of(String role) {
    String name = addUser(role);
    return new Console(
        ModelControllerClient.Factory.create(
            new ModelControllerClientConfiguration.Builder()
                .setHostName(HOST)
                .setPort(9990)
                .setConnectionTimeout((int) Lab.PATIENCE.toMillis())
                .setHandler(questions -> Stream.of(questions).forEach(asked -> answer(asked, name)))
                .build()));
  }

  private static void answer(Callback question, String user) {
    if (question instanceof NameCallback name) {
      name.setName(user);
    } else if (question instanceof PasswordCallback password) {
      password.setPassword(PASSWORD.toCharArray());
    } else if (question instanceof RealmCallback realm) {
      realm.setText(realm.getDefaultText());
    }
  }

  /** Parameters are NAME=VALUE. */
  static ModelNode operation(String name, String... parameters) {
    ModelNode operation =
        Operations.createOperation(name, Operations.createAddress("subsystem", "sallyport"));
    Stream.of(parameters)
        .map(text -> text.split("=", 2))
        .forEach(parts -> operation.get(parts[0]).set(parts[1]));
    return operation;
  }

  static ModelNode writing(String name, String value) {
    return operation("write-attribute", "name=" + name, "value=" + value);
  }

  static ModelNode batch(ModelNode... steps) {
    ModelNode batch = Operations.createCompositeOperation();
    Stream.of(steps).forEach(batch.get("steps")::add);
    return batch;
  }

  /** The whole response to an operation that must succeed. */
  ModelNode ok(ModelNode operation) {
    ModelNode response = execute(operation);
    assertThat(Operations.isSuccessfulOutcome(response)).as("%s", response).isTrue();
    return response;
  }

  String refusal(ModelNode operation) {
    ModelNode response = execute(operation);
    assertThat(Operations.isSuccessfulOutcome(response)).as("%s", response).isFalse();
    return Operations.getFailureDescription(response).asString();
  }

  ModelNode call(String name, String... parameters) {
    return ok(operation(name, parameters)).get("result");
  }

  ModelNode read(String attribute) {
    return call("read-attribute", "name=" + attribute);
  }

  /** Undefines every setting, for the tests that share the server. */
  void reset() {
    ok(
        batch(
            call("read-resource", "include-defaults=false").asPropertyList().stream()
                .filter(attribute -> attribute.getValue().isDefined())
                .map(attribute -> operation("undefine-attribute", "name=" + attribute.getName()))
                .toArray(ModelNode[]::new)));
  }

  ModelNode execute(ModelNode operation) {
    try {
      return client.execute(operation);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    client.close();
  }
}
