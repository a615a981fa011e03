package org.sallyport.ear.compatibility;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a program can rely on in a class, as one fact a line. A compatible change only adds lines.
 * Inherited members count as the class's own, so a member may move to a supertype.
 */
final class Signatures {
  /** Begins the one kind of line that a class may not gain: what an implementer has to write. */
  static final String ABSTRACT = "abstract ";

  static final String EXTENSIBLE = "extensible";

  private Signatures() {}

  static SortedSet<String> of(Class<?> type) {
    SortedSet<String> facts = new TreeSet<>();
    facts.add("is " + kind(type) + typeParameters(type.getTypeParameters()));
    if (isExtensible(type)) {
      facts.add(EXTENSIBLE);
    }
    withSupertypes(type)
        .flatMap(Signatures::directSupertypes)
        .filter(supertype -> supertype != Object.class)
        .filter(supertype -> !(supertype instanceof Class<?> plain) || isVisible(plain))
        .forEach(supertype -> facts.add("supertype " + supertype.getTypeName()));
    Arrays.stream(type.getDeclaredConstructors())
        .filter(constructor -> isVisible(constructor, type))
        .filter(constructor -> isExtensible(type) || !Modifier.isAbstract(type.getModifiers()))
        .forEach(constructor -> facts.add(describe(constructor)));
    List<Class<?>> owners =
        withSupertypes(type).filter(owner -> !owner.getName().startsWith("java.")).toList();
    owners.stream()
        .flatMap(owner -> Arrays.stream(owner.getDeclaredFields()))
        .filter(field -> isVisible(field, type))
        .forEach(field -> facts.add(describe(field)));
    Set<String> seen = new HashSet<>();
    owners.stream()
        .flatMap(owner -> Arrays.stream(owner.getDeclaredMethods()))
        .filter(method -> isVisible(method, type))
        .filter(method -> seen.add(call(method)))
        .forEach(method -> addMethod(method, type, facts));
    return facts;
  }

  /** Whether a program in another package can name it. */
  static boolean isVisible(Class<?> type) {
    return (type.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0
        && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
  }

  private static boolean isVisible(Member member, Class<?> in) {
    int modifiers = member.getModifiers();
    boolean notInherited =
        member instanceof Method
            && Modifier.isStatic(modifiers)
            && member.getDeclaringClass().isInterface()
            && member.getDeclaringClass() != in;
    return !member.isSynthetic()
        && !notInherited
        && (Modifier.isPublic(modifiers) || (Modifier.isProtected(modifiers) && isExtensible(in)));
  }

  private static boolean isExtensible(Class<?> type) {
    return !Modifier.isFinal(type.getModifiers())
        && !type.isSealed()
        && (type.isInterface()
            || Arrays.stream(type.getDeclaredConstructors())
                .anyMatch(
                    constructor ->
                        (constructor.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED))
                            != 0));
  }

  private static String kind(Class<?> type) {
    if (type.isInterface()) {
      return "interface";
    }
    boolean inner = type.isMemberClass() && !Modifier.isStatic(type.getModifiers());
    boolean isAbstract = Modifier.isAbstract(type.getModifiers()) && !type.isEnum();
    return (inner ? "inner " : "") + (isAbstract ? "abstract " : "") + "class";
  }

  /**
   * Superclasses come before interfaces, so the first method with a signature is the one that runs.
   */
  private static Stream<Class<?>> withSupertypes(Class<?> type) {
    Stream<Class<?>> direct =
        Stream.concat(Stream.ofNullable(type.getSuperclass()), Arrays.stream(type.getInterfaces()));
    return Stream.concat(Stream.of(type), direct.flatMap(Signatures::withSupertypes)).distinct();
  }

  /** Those of the JDK's own classes are left out, since they differ between its versions. */
  private static Stream<Type> directSupertypes(Class<?> type) {
    return type.getName().startsWith("java.")
        ? Stream.empty()
        : Stream.concat(
                Stream.of(type.getGenericSuperclass()), Arrays.stream(type.getGenericInterfaces()))
            .filter(Objects::nonNull);
  }

  private static void addMethod(Method method, Class<?> in, Set<String> facts) {
    int modifiers = method.getModifiers();
    facts.add(
        "method "
            + access(method)
            + typeParameters(method.getTypeParameters())
            + call(method)
            + ": "
            + method.getGenericReturnType().getTypeName()
            + checkedExceptions(method));
    if (isExtensible(in) && !Modifier.isStatic(modifiers) && !Modifier.isFinal(modifiers)) {
      facts.add("overridable " + call(method));
      if (Modifier.isAbstract(modifiers)) {
        facts.add(ABSTRACT + call(method));
      }
    }
  }

  private static String describe(Constructor<?> constructor) {
    return "constructor "
        + access(constructor)
        + typeParameters(constructor.getTypeParameters())
        + parameters(constructor)
        + checkedExceptions(constructor);
  }

  /** A compiler copies a constant into the program, so its value is a part of its signature. */
  private static String describe(Field field) {
    boolean isFinal = Modifier.isFinal(field.getModifiers());
    String line =
        "field "
            + access(field)
            + (isFinal ? "final " : "")
            + field.getName()
            + ": "
            + field.getGenericType().getTypeName();
    if (!isFinal
        || !Modifier.isStatic(field.getModifiers())
        || !(field.getType().isPrimitive() || field.getType() == String.class)) {
      return line;
    }
    try {
      field.setAccessible(true);
      return line
          + " = \""
          + String.valueOf(field.get(null)).replace("\r", "\\r").replace("\n", "\\n")
          + '"';
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String access(Member member) {
    return (Modifier.isProtected(member.getModifiers()) ? "protected " : "")
        + (Modifier.isStatic(member.getModifiers()) ? "static " : "");
  }

  private static String call(Method method) {
    return method.getName() + parameters(method);
  }

  private static String parameters(Executable executable) {
    String list = names(Arrays.stream(executable.getGenericParameterTypes()), ", ");
    return "(" + (executable.isVarArgs() ? list.replaceFirst("\\[]$", "...") : list) + ")";
  }

  private static String checkedExceptions(Executable executable) {
    String list =
        Arrays.stream(executable.getExceptionTypes())
            .filter(
                thrown ->
                    !RuntimeException.class.isAssignableFrom(thrown)
                        && !Error.class.isAssignableFrom(thrown))
            .map(Class::getName)
            .sorted()
            .collect(Collectors.joining(", "));
    return list.isEmpty() ? "" : " throws " + list;
  }

  private static String typeParameters(TypeVariable<?>[] variables) {
    return variables.length == 0
        ? ""
        : Arrays.stream(variables)
            .map(
                variable ->
                    variable.getName()
                        + " extends "
                        + names(Arrays.stream(variable.getBounds()), " & "))
            .collect(Collectors.joining(", ", "<", ">"));
  }

  private static String names(Stream<Type> types, String separator) {
    return types.map(Type::getTypeName).collect(Collectors.joining(separator));
  }
}
