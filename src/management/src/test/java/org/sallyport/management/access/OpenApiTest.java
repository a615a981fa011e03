package org.sallyport.management.access;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.ws.rs.HttpMethod;
import jakarta.ws.rs.QueryParam;
import java.io.IOException;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.yaml.snakeyaml.Yaml;

/** Holds openapi.yaml to the resources, and to the roles that are enforced. */
class OpenApiTest {
  private static final Path CLASSES = Path.of("target/classes");

  private record Operation(String method, String path, Set<String> parameters, String role) {}

  @Test
  void itDescribesExactlyTheRequestsThatThereAre() throws Exception {
    assertThat(described()).isNotEmpty().containsExactlyInAnyOrderElementsOf(implemented());
  }

  private static List<Operation> described() throws IOException {
    Map<?, ?> document = new Yaml().load(Files.readString(CLASSES.resolve("openapi.yaml")));
    List<Operation> found = new ArrayList<>();
    for (Map.Entry<?, ?> path : map(document, "paths").entrySet()) {
      for (Map.Entry<?, ?> method : map(path.getValue()).entrySet()) {
        Map<?, ?> operation = map(method.getValue());
        List<?> parameters = operation.get("parameters") instanceof List<?> some ? some : List.of();
        found.add(
            new Operation(
                method.getKey().toString().toUpperCase(Locale.ROOT),
                path.getKey().toString().substring(1),
                parameters.stream()
                    .map(each -> resolved(document, map(each)).get("name").toString())
                    .collect(Collectors.toSet()),
                operation.get("x-role").toString()));
      }
    }
    return found;
  }

  private static Map<?, ?> resolved(Map<?, ?> document, Map<?, ?> node) {
    return node.get("$ref") instanceof String to ? map(document, to.substring(2).split("/")) : node;
  }

  private static Map<?, ?> map(Object node, String... keys) {
    Map<?, ?> found = (Map<?, ?>) node;
    for (String key : keys) {
      found = (Map<?, ?>) found.get(key);
    }
    return found;
  }

  private static List<Operation> implemented() throws IOException, ClassNotFoundException {
    List<Operation> found = new ArrayList<>();
    try (Stream<Path> files = Files.walk(CLASSES)) {
      for (Path file : files.filter(each -> each.toString().endsWith(".class")).toList()) {
        String name = CLASSES.relativize(file).toString().replaceFirst("\\.class$", "");
        Class<?> type =
            Class.forName(name.replace('/', '.'), false, RequiredRoles.class.getClassLoader());
        if (type.isAnnotationPresent(jakarta.ws.rs.Path.class)) {
          Stream.of(type.getMethods()).forEach(method -> operation(method).ifPresent(found::add));
        }
      }
    }
    return found;
  }

  private static Optional<Operation> operation(Method method) {
    Set<String> parameters =
        Stream.of(method.getParameters())
            .flatMap(parameter -> Stream.ofNullable(parameter.getAnnotation(QueryParam.class)))
            .map(QueryParam::value)
            .collect(Collectors.toSet());
    return Stream.of(method.getAnnotations())
        .map(Annotation::annotationType)
        .flatMap(annotation -> Stream.ofNullable(annotation.getAnnotation(HttpMethod.class)))
        .map(HttpMethod::value)
        .map(
            verb -> {
              String path = RequiredRoles.pathOf(method);
              return new Operation(
                  verb, path, parameters, RequiredRoles.needed(verb, path).title());
            })
        .findFirst();
  }
}
