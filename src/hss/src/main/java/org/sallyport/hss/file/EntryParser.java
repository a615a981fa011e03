package org.sallyport.hss.file;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.sallyport.core.aka.Amf;
import org.sallyport.core.aka.K;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Op;
import org.sallyport.core.aka.Opc;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.hss.subscriber.DerivedMsisdn;
import org.sallyport.hss.subscriber.FilePosition;
import org.sallyport.hss.subscriber.Identities;
import org.sallyport.hss.subscriber.Password;
import org.sallyport.hss.subscriber.PasswordHashes;
import org.sallyport.hss.subscriber.SimKind;
import org.sallyport.hss.subscriber.Subscription;
import org.sallyport.hss.subscriber.Subscription.Part;

/** Turns one entry into a subscription, or into all that is wrong with it. */
final class EntryParser {
  private static final int KEY_OCTETS = 16;

  private final Entry entry;
  private final ReadResults findings;

  EntryParser(Entry entry, ReadResults findings) {
    this.entry = entry;
    this.findings = findings;
  }

  Optional<Subscription> read(String domain, boolean encodingKnown) {
    int errorsBefore = findings.errorCount();
    require(Column.IMSI, "Write the 15 digits of the IMSI");
    Optional<Identities> identities = identities(domain);
    Optional<K> k = cell(Column.KI, text -> new K(CellParser.hex(text, KEY_OCTETS)));
    Optional<Opc> opc = opc(k);
    Amf amf = cell(Column.AMF, text -> new Amf(CellParser.hex(text, 2))).orElse(Amf.DEFAULT);
    // op_type marks srsRAN's columns, whose SQN is hex even if it has lost its leading zeros.
    Sqn sqn =
        cell(
                Column.SQN,
                text ->
                    entry.lacks(Column.OP_TYPE) ? CellParser.sqn(text) : CellParser.hexSqn(text))
            .or(() -> cell(Column.HEX_SQN, CellParser::hexSqn))
            .orElse(Sqn.ZERO);
    Optional<Password> password = cell(Column.PASSWORD, text -> password(text, encodingKnown));
    Optional<PasswordHashes> hashes =
        cell(Column.HA1, text -> new PasswordHashes(CellParser.hex(text, PasswordHashes.OCTETS)));
    if (entry.has(Column.PASSWORD) && entry.has(Column.HA1)) {
      refuse(Column.HA1, "the row has a password too", "Keep one of the two");
    }
    boolean earlyIms = cell(Column.GIBA, CellParser::yesOrNo).orElse(true);
    SimKind sim = sim();
    if (findings.errorCount() > errorsBefore) {
      return Optional.empty();
    }
    return identities.map(
        names ->
            new Subscription(
                entry.place(),
                names,
                sim,
                k,
                opc,
                amf,
                sqn,
                password,
                hashes,
                earlyIms,
                unstated(names)));
  }

  private Optional<Identities> identities(String domain) {
    Optional<Imsi> known = cell(Column.IMSI, CellParser::imsi);
    List<Msisdn> numbers = numbers();
    Optional<Msisdn> msisdn = numbers.stream().findFirst();
    Optional<Impi> impi = cell(Column.IMPI, text -> impi(CellParser.name(text)));
    Optional<Impu> impu =
        cell(Column.IMPU, text -> new Impu(CellParser.name(text)))
            .or(() -> numbers.stream().skip(1).findFirst().map(Msisdn::telImpu));
    return known.map(
        imsi -> {
          Optional<Impu> callable = impu.filter(own -> !own.equals(imsi.temporaryImpu(domain)));
          return new Identities(
              imsi,
              msisdn.isEmpty() && callable.isEmpty() ? Optional.of(DerivedMsisdn.of(imsi)) : msisdn,
              impi.filter(own -> !own.equals(imsi.impi(domain))),
              callable);
        });
  }

  /** Open5GS allows two. The second becomes the subscriber's further IMPU. */
  private List<Msisdn> numbers() {
    List<Msisdn> numbers =
        Stream.of(Column.MSISDN, Column.SECOND_MSISDN)
            .flatMap(column -> cell(column, text -> numbers(text, entry.placeOf(column))).stream())
            .flatMap(List::stream)
            .distinct()
            .toList();
    if (numbers.size() > 2) {
      refuse(Column.MSISDN, "it has more than two numbers", "Keep two");
    } else if (numbers.size() == 2 && entry.has(Column.IMPU)) {
      refuse(
          Column.MSISDN,
          "it has a second number, and the row has an impu too",
          "Keep one of the two");
    }
    return numbers;
  }

  private List<Msisdn> numbers(String cell, FilePosition place) {
    List<Msisdn> numbers = new ArrayList<>();
    for (String text : CellParser.numbers(cell)) {
      Msisdn number = CellParser.msisdn(text);
      findings.nationalNumbers.check(text, number, place);
      numbers.add(number);
    }
    return numbers;
  }

  private Set<Part> unstated(Identities names) {
    Set<Part> parts = EnumSet.noneOf(Part.class);
    for (Part part : Part.values()) {
      boolean silent =
          switch (part) {
            case MSISDN ->
                entry.lacks(Column.MSISDN)
                    || (CellParser.numbers(entry.cell(Column.MSISDN)).isEmpty()
                        && !entry.has(Column.SECOND_MSISDN)
                        && names.extraImpu().isEmpty());
            case IMPI -> entry.lacks(Column.IMPI);
            case IMPU -> entry.lacks(Column.IMPU) && names.extraImpu().isEmpty();
            case SIM -> entry.isKeyless() && !entry.has(Column.AUTH);
            case KEYS -> entry.isKeyless();
            case AMF -> entry.lacks(Column.AMF);
            case PASSWORD -> entry.lacks(Column.PASSWORD, Column.HA1);
            case EARLY_IMS -> entry.lacks(Column.GIBA);
          };
      if (silent) {
        parts.add(part);
      }
    }
    return parts;
  }

  /** OPc as it is given, or from OP. Both may be given only if they agree. */
  private Optional<Opc> opc(Optional<K> k) {
    List<Column> given = variants();
    boolean byUsimType =
        entry.has(Column.OP_OR_OPC) && entry.has(Column.USIM_TYPE) && !entry.has(Column.OP_TYPE);
    Column typeColumn = byUsimType ? Column.USIM_TYPE : Column.OP_TYPE;
    Optional<Column> type = cell(typeColumn, CellParser::opType);
    if (entry.has(Column.OP_OR_OPC) && !entry.has(typeColumn)) {
      refuse(Column.OP_TYPE, "nothing says whether the row holds OP or OPc", "Write op or opc");
    }
    List<Opc> values =
        given.stream()
            .flatMap(
                column -> {
                  boolean isOp = (given.size() == 1 ? type.orElse(column) : column) == Column.OP;
                  return cell(column, text -> CellParser.hex(text, KEY_OCTETS))
                      .flatMap(
                          octets ->
                              isOp
                                  ? k.map(key -> Milenage.opc(key, new Op(octets)))
                                  : Optional.of(new Opc(octets)))
                      .stream();
                })
            .distinct()
            .toList();
    if (values.size() > 1) {
      refuse(
          Column.OPC,
          "the row has both op and opc, and they do not belong together",
          "Keep the one that the SIM's vendor gave");
    }
    return values.stream().findFirst();
  }

  private List<Column> variants() {
    return Stream.of(Column.OPC, Column.OP, Column.OP_OR_OPC).filter(entry::has).toList();
  }

  /** The kind of SIM, after checking that a file with keys has those which that kind needs. */
  private SimKind sim() {
    boolean variant = !variants().isEmpty();
    boolean passwordOnly =
        (entry.has(Column.PASSWORD) || entry.has(Column.HA1)) && !entry.has(Column.KI) && !variant;
    SimKind sim =
        cell(Column.AUTH, CellParser::auth)
            .orElse(entry.has(Column.AUTH) || passwordOnly ? SimKind.NONE : SimKind.MILENAGE);
    if (sim.doesAka() && !entry.isKeyless()) {
      require(Column.KI, "Write the SIM's key as 32 hex digits");
      if (sim == SimKind.MILENAGE && !variant) {
        refuse(Column.OPC, "the row has neither opc nor op", "Milenage needs one; add it");
      }
    }
    return sim;
  }

  private static Password password(String text, boolean encodingKnown) {
    if (!encodingKnown && !StandardCharsets.US_ASCII.newEncoder().canEncode(text)) {
      throw new BadValueException(
          "it has accents in an unknown encoding", "Save the file as UTF-8");
    }
    return new Password(text);
  }

  private static Impi impi(String text) {
    if (text.matches("(?i)(sips?|tel):.*")) {
      throw new BadValueException(
          "it is a URI", "Write user@domain; a URI belongs in the column impu");
    }
    return new Impi(text);
  }

  private <T> Optional<T> cell(Column column, Function<String, T> parser) {
    try {
      return entry.has(column) ? Optional.of(parser.apply(entry.cell(column))) : Optional.empty();
    } catch (BadValueException bad) {
      findings.refuse(bad.at(entry.placeOf(column), column.heading()));
    } catch (IllegalArgumentException e) {
      refuse(column, String.valueOf(e.getMessage()), "Correct it or leave it empty");
    }
    return Optional.empty();
  }

  private void require(Column column, String cure) {
    if (!entry.has(column)) {
      refuse(column, "it is empty", cure);
    }
  }

  private void refuse(Column column, String cause, String cure) {
    findings.refuse(entry.placeOf(column), column.heading(), cause, cure);
  }
}
