package org.sallyport.management.access;

import jakarta.ws.rs.Path;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The role that each request needs. A path is one under {@code api/}. */
final class RequiredRoles {
  private static final Set<String> OPEN =
      Set.of("health/live", "health/ready", "health/serving", "setup");

  private RequiredRoles() {}

  static Role needed(String method, String path) {
    if (givesSecrets(path)) {
      return Role.ADMINISTRATOR;
    }
    if (reads(method)) {
      return OPEN.contains(path) ? Role.NONE : Role.MONITOR;
    }
    return switch (path.split("/", -1)[0]) {
      case "session" -> Role.MONITOR;
      case "registrations", "calls", "sms", "pair" -> Role.OPERATOR;
      case "subscribers", "criteria" -> Role.MAINTAINER;
      default -> Role.ADMINISTRATOR;
    };
  }

  /** Whether it changes something, or takes a file away. */
  static boolean isAction(String method, String path) {
    return !reads(method) || givesSecrets(path) || path.equals("trace") || path.endsWith("/export");
  }

  /** As its annotations spell it, and so the same however a URL does. */
  static String pathOf(Method resource) {
    return Stream.of(
            resource.getDeclaringClass().getAnnotation(Path.class),
            resource.getAnnotation(Path.class))
        .filter(Objects::nonNull)
        .map(part -> part.value().replaceAll("^/|/$", ""))
        .collect(Collectors.joining("/"));
  }

  private static boolean givesSecrets(String path) {
    return path.endsWith("-with-keys") || path.equals("sms/with-text");
  }

  private static boolean reads(String method) {
    return method.equals("GET") || method.equals("HEAD");
  }
}
