package org.sallyport.sipapp.flow.services;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.cx.criteria.SessionCase;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.User;

/** Writes a criterion whose triggers must all hold. */
record Ifc(int priority, String server, String spts, int handling, String more) {
  static Ifc of(int priority, String server, String method) {
    return new Ifc(priority, server, "", 0, "").and("<Method>" + method + "</Method>");
  }

  static void give(User user, Ifc... criteria) {
    String file = Stream.of(criteria).map(Ifc::xml).collect(Collectors.joining());
    assertThat(
            Lab.get()
                .api()
                .setCriteria(Optional.of(user.impi()), file.getBytes(StandardCharsets.UTF_8))
                .missed())
        .isZero();
  }

  Ifc in(SessionCase sessionCase) {
    return and(
        "<SessionCase>" + List.of(SessionCase.values()).indexOf(sessionCase) + "</SessionCase>");
  }

  Ifc required() {
    return new Ifc(priority, server, spts, 1, more);
  }

  /** With more in its ApplicationServer element. */
  Ifc with(String xml) {
    return new Ifc(priority, server, spts, handling, xml);
  }

  String xml() {
    return """
        <InitialFilterCriteria><Priority>%d</Priority>
        <TriggerPoint><ConditionTypeCNF>0</ConditionTypeCNF>%s</TriggerPoint>
        <ApplicationServer><ServerName>%s</ServerName><DefaultHandling>%d</DefaultHandling>%s</ApplicationServer>
        </InitialFilterCriteria>
        """
        .formatted(priority, spts, server, handling, more);
  }

  private Ifc and(String condition) {
    return new Ifc(
        priority, server, spts + "<SPT><Group>0</Group>" + condition + "</SPT>", handling, more);
  }
}
