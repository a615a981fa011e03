package org.sallyport.hss.file;

import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** The columns that are read, in any format. PINs and card keys have none, and go no further. */
enum Column {
  IMSI("imsi", "", "supi ueid subscriberimsi ueimsi simimsi imsinumber imsi/supi supi/imsi"),
  KI(
      "ki",
      "k key",
      "kikey kkey keyk keyki k/ki ki/k authkey authenticationkey subscriberkey secretkey simkey usimkey ltek permanentkey permanentkeyvalue encpermanentkey"),
  OPC("opc", "", "opckey opcvalue authopc encopckey"),
  OP("op", "", "opkey opvalue"),
  /** One of the two; {@link #OP_TYPE} or {@link #USIM_TYPE} says which. */
  OP_OR_OPC(
      "op/opc", "opc/op oporopc opcorop op(c)", "opopc operatorkey operatorcode operatorcodevalue"),
  OP_TYPE("op_type", "op/opctype", ""),
  /** The same, as web front ends call it. In a vendor's list it may be the size of the card. */
  USIM_TYPE("usim_type", "", "operatorcodetype operatorkeytype opopcselect"),
  MSISDN(
      "msisdn",
      "",
      "msisdns msisdn0 msisdn.0 msisdn[0] msisdn1 gpsi gpsis mdn e164 e.164 phonenumber phonenumbers phoneno phoneno. telephone telephonenumber mobilenumber msisdnnumber"),
  SECOND_MSISDN("msisdn2", "", "msisdn.1 msisdn[1]"),
  AMF("amf", "", "authenticationmanagementfield"),
  SQN("sqn", "", ""),
  /** TS 29.505 has sequenceNumber in hex. */
  HEX_SQN("sqn_hex", "", "sqn(hex) sqn[hex] sequencenumber"),
  AUTH("auth", "", "authalgo authalgorithm authenticationalgorithm"),
  PASSWORD("password", "", "sippassword digestpassword"),
  HA1("ha1", "", ""),
  IMPI("impi", "", "privateidentity privateuseridentity"),
  IMPU("impu", "", "publicidentity publicuseridentity"),
  GIBA("giba", "earlyims", "");

  private static final int MAX_HEADING = 100;
  private static final String NOISE = "_\"'#-\u200b";

  /** Tools that flatten JSON put the path before a field's name. */
  private static final List<String> PATHS =
      List.of(
          "security.",
          "auc.",
          "lte.",
          "authenticationsubscription.",
          "accessandmobilitysubscriptiondata.",
          "milenage.",
          "permanentkey.",
          "opc.",
          "op.",
          "sequencenumber.");

  /** What a heading may add in brackets without changing the meaning. */
  private static final Pattern FORM =
      Pattern.compile(
          "(hex\\w*|dec\\w*|[0-9]+(digits?|bits?|bytes?|hex\\w*)|e\\.?164|optional|required)\\W*");

  private static final Map<String, Column> OWN_NAMES = new HashMap<>();
  private static final Map<String, Column> SYNONYMS = new HashMap<>();

  static {
    for (Column column : values()) {
      OWN_NAMES.put(bare(column.heading), column);
      Pattern.compile(" ")
          .splitAsStream(column.spellings)
          .forEach(name -> OWN_NAMES.put(name, column));
      Pattern.compile(" ")
          .splitAsStream(column.synonyms)
          .forEach(name -> SYNONYMS.put(name, column));
    }
    OWN_NAMES.remove("");
    SYNONYMS.remove("");
  }

  private final String heading;
  private final String spellings;
  private final String synonyms;

  /**
   * @param spellings of our own name for it
   * @param synonyms other programs' names, which count only where our own is absent
   */
  Column(String heading, String spellings, String synonyms) {
    this.heading = heading;
    this.spellings = spellings;
    this.synonyms = synonyms;
  }

  /** Asked of each cell and each JSON field, so most are turned down without being read. */
  static Optional<Column> headed(String heading) {
    if (heading.isEmpty()
        || heading.length() > MAX_HEADING
        || Character.isDigit(heading.charAt(0))) {
      return Optional.empty();
    }
    String name = bare(heading);
    for (String path : PATHS) {
      name = name.startsWith(path) ? name.substring(path.length()) : name;
    }
    String last = name;
    return named(last).or(() -> annotated(last));
  }

  /** Whether it is one of our own names, and no synonym. */
  static boolean isOwnName(String heading) {
    return OWN_NAMES.containsKey(bare(heading).replace("security.", ""));
  }

  String heading() {
    return heading;
  }

  private static Optional<Column> named(String name) {
    return Optional.ofNullable(OWN_NAMES.getOrDefault(name, SYNONYMS.get(name)));
  }

  /** Such as "Ki (hex)", "Subscriber Key (K)" or "IMSI*", but not "Ki (encrypted)". */
  private static Optional<Column> annotated(String name) {
    int bracket = Math.max(name.indexOf('('), name.indexOf('['));
    if (bracket < 0) {
      boolean marked = name.endsWith("*") || name.endsWith(":");
      return marked ? named(name.substring(0, name.length() - 1)) : Optional.empty();
    }
    Optional<Column> before = named(name.substring(0, bracket));
    if (before.isEmpty()) {
      return before;
    }
    String remark = name.substring(bracket + 1).replaceAll("[)\\]*]", "");
    Optional<Column> inside = named(remark);
    if (before.get() == OP_OR_OPC && inside.filter(EnumSet.of(OP, OPC)::contains).isPresent()) {
      return inside;
    }
    return inside.equals(before) || FORM.matcher(remark).matches() ? before : Optional.empty();
  }

  private static String bare(String heading) {
    StringBuilder name = new StringBuilder();
    for (int i = 0; i < heading.length(); i++) {
      char next = heading.charAt(i);
      if (next > ' ' && !Character.isSpaceChar(next) && NOISE.indexOf(next) < 0) {
        name.append(Character.toLowerCase(next));
      }
    }
    return name.toString();
  }
}
