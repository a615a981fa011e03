package org.sallyport.sipapp.scscf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sallyport.core.access.DialogKey;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.Criteria;
import org.sallyport.cx.criteria.Criterion;
import org.sallyport.cx.criteria.FilterCriteria;
import org.sallyport.cx.criteria.SessionCase;

class DialogIdentifierTest {
  private static final DialogKey KEY = DialogKey.random(new Random(1));
  private static final Instant NOW = Instant.parse("2025-01-01T00:00:00Z");
  private static final DialogIdentifier GIVEN =
      new DialogIdentifier(
          new IfcCursor(new Impu("sip:a.b;c@ims.test"), SessionCase.ORIGINATING_CDIV, 4097),
          "0a",
          NOW.plusSeconds(1));

  @Test
  void itHoldsAllThatIsNeededUntilItExpires() throws Refusal {
    assertThat(DialogIdentifier.verify(GIVEN.signed(KEY), KEY, NOW)).isEqualTo(GIVEN);
    assertThatThrownBy(() -> DialogIdentifier.verify(GIVEN.signed(KEY), KEY, GIVEN.expires()))
        .hasMessageContaining("expired");
  }

  @Test
  void noCharacterCanBeChangedOrCutOffAndNoOtherKeyFits() {
    String signed = GIVEN.signed(KEY);
    List<String> forged = new ArrayList<>(List.of(GIVEN.signed(DialogKey.random(new Random(2)))));
    for (int at = 0; at < signed.length(); at++) {
      forged.add(signed.substring(0, at));
      forged.add(
          signed.substring(0, at) + (char) (signed.charAt(at) ^ 1) + signed.substring(at + 1));
    }
    for (String text : forged) {
      assertThatThrownBy(() -> DialogIdentifier.verify(text, KEY, NOW))
          .hasMessageContaining("not one of ours");
    }
  }

  @Test
  void criteriaOfOnePriorityEachHaveAPlace() {
    String criterion =
        "<InitialFilterCriteria><Priority>%d</Priority><ApplicationServer><ServerName>sip:as</ServerName></ApplicationServer></InitialFilterCriteria>";
    List<Criterion> criteria =
        FilterCriteria.of(new Criteria(criterion.repeat(3).formatted(0, 0, Integer.MAX_VALUE)))
            .inOrder();
    assertThat(IntStream.range(0, 3).mapToObj(index -> IfcCursor.place(criteria, index)).toList())
        .isSorted()
        .doesNotHaveDuplicates();
  }
}
