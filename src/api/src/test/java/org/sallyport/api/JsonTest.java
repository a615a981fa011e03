package org.sallyport.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTest {
  @Test
  void nullComponentIsLeftOut() {
    assertThat(Json.write(new UserSession("ann", "Monitor", null)))
        .isEqualTo("{\"name\":\"ann\",\"role\":\"Monitor\"}");
  }

  @Test
  void indentedFormHasOneValueOnEachLine() {
    SaListing listing =
        new SaListing(List.of(), List.of(new SaListing.OrphanSa("::1", 4294967295L)), List.of());

    assertThat(Json.writeIndented(listing))
        .isEqualTo(
            """
            {
              "sets": [],
              "strays": [
                {
                  "destination": "::1",
                  "spi": 4294967295
                }
              ],
              "associations": []
            }""");
    assertThat(Json.writeIndented(Map.of())).isEqualTo("{}");
  }

  @Test
  void fieldOfANewerServerIsIgnored() throws IOException {
    assertThat(Json.read("{\"hasUsers\":true,\"more\":[1]}", Setup.class))
        .isEqualTo(new Setup(true, null));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "null", "<html>", "[]", "{\"error\":\"cut", "{} {}"})
  void otherTextIsRefused(String text) {
    assertThatIOException().isThrownBy(() -> Json.read(text, ApiError.class));
  }

  @Test
  void jacksonDoesNotKeepTheClassLoaderOfTheRecords() throws Exception {
    WeakReference<ClassLoader> deployment = writeFromOwnLoader();

    await()
        .until(
            () -> {
              System.gc();
              return deployment.get() == null;
            });
  }

  /** As in WildFly, Jackson's classes come from a loader that outlives the deployment's. */
  private static WeakReference<ClassLoader> writeFromOwnLoader() throws Exception {
    URL[] classes = {Json.class.getProtectionDomain().getCodeSource().getLocation()};
    try (URLClassLoader loader = new URLClassLoader(classes, new WithoutApi())) {
      Object health =
          loader.loadClass(Health.class.getName()).getConstructor(String.class).newInstance("UP");
      Object json =
          loader
              .loadClass(Json.class.getName())
              .getMethod("write", Object.class)
              .invoke(null, health);

      assertThat(health.getClass().getClassLoader()).isSameAs(loader);
      assertThat(json).isEqualTo("{\"status\":\"UP\"}");
      return new WeakReference<>(loader);
    }
  }

  private static final class WithoutApi extends ClassLoader {
    WithoutApi() {
      super(JsonTest.class.getClassLoader());
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      if (name.startsWith(Json.class.getPackageName())) {
        throw new ClassNotFoundException(name);
      }
      return super.loadClass(name, resolve);
    }
  }
}
