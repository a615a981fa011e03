package org.sallyport.cx.criteria;

import static org.sallyport.cx.criteria.Element.around;
import static org.sallyport.cx.criteria.Element.leaf;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.text.Words;

/** What one service point trigger asks of a request (TS 29.228 B.2.3). */
@SuppressWarnings("EnumOrdinal") // The enums are declared in the order of their values.
sealed interface Condition {
  boolean holds(TriggerContext context);

  /** What follows the groups in an SPT. */
  String xml();

  /** For people. */
  String words();

  default List<Expression> expressions() {
    return List.of();
  }

  /** Criteria are written both for the whole URI and for its host or number alone. */
  record RequestUri(Expression uri) implements Condition {
    @Override
    public boolean holds(TriggerContext context) {
      String whole = context.requestUri();
      String rest = whole.substring(Math.max(whole.indexOf(':'), whole.indexOf('@')) + 1);
      return uri.isIn(whole) || uri.isIn(rest.split("[;?]", 2)[0]);
    }

    @Override
    public String xml() {
      return leaf("RequestURI", uri);
    }

    @Override
    public String words() {
      return "Request-URI ~ " + uri;
    }

    @Override
    public List<Expression> expressions() {
      return List.of(uri);
    }
  }

  /**
   * @param types count for REGISTER alone; none means all
   */
  record Method(String name, List<RegistrationType> types) implements Condition {
    @Override
    public boolean holds(TriggerContext context) {
      return name.equalsIgnoreCase(context.method())
          && (types.isEmpty() || context.registration().map(types::contains).orElse(true));
    }

    @Override
    public String xml() {
      String only =
          types.stream()
              .map(type -> leaf("RegistrationType", type.ordinal()))
              .collect(Collectors.joining());
      return leaf("Method", name) + (only.isEmpty() ? "" : around("Extension", only));
    }

    @Override
    public String words() {
      return types.isEmpty() ? name : name + " " + types.stream().map(Words::of).toList();
    }
  }

  record Header(Expression name, Optional<Expression> content) implements Condition {
    @Override
    public boolean holds(TriggerContext context) {
      return context.headers().stream()
          .anyMatch(line -> name.isAllOf(line.getKey()) && isIn(content, line.getValue()));
    }

    @Override
    public String xml() {
      return around("SIPHeader", leaf("Header", name) + contentXml(content));
    }

    @Override
    public String words() {
      return "header " + name + content.map(given -> " ~ " + given).orElse("");
    }

    @Override
    public List<Expression> expressions() {
      return Stream.concat(Stream.of(name), content.stream()).toList();
    }
  }

  record Case(SessionCase wanted) implements Condition {
    @Override
    public boolean holds(TriggerContext context) {
      return context.sessionCase() == wanted;
    }

    @Override
    public String xml() {
      return leaf("SessionCase", wanted.ordinal());
    }

    @Override
    public String words() {
      return Words.of(wanted);
    }
  }

  record Sdp(Expression type, Optional<Expression> content) implements Condition {
    @Override
    public boolean holds(TriggerContext context) {
      return context
          .sdp()
          .anyMatch(line -> type.isAllOf(line.substring(0, 1)) && isIn(content, line.substring(2)));
    }

    @Override
    public String xml() {
      return around("SessionDescription", leaf("Line", type) + contentXml(content));
    }

    @Override
    public String words() {
      return "SDP line " + type + content.map(given -> " ~ " + given).orElse("");
    }

    @Override
    public List<Expression> expressions() {
      return Stream.concat(Stream.of(type), content.stream()).toList();
    }
  }

  private static boolean isIn(Optional<Expression> content, String value) {
    return content.map(given -> given.isIn(value)).orElse(true);
  }

  private static String contentXml(Optional<Expression> content) {
    return content.map(given -> leaf("Content", given)).orElse("");
  }
}
