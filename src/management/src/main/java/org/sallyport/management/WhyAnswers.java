package org.sallyport.management;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.sallyport.api.Json;
import org.sallyport.api.Why;
import org.sallyport.core.history.Explanation;
import org.sallyport.core.history.Verdict;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.text.Words;
import org.sallyport.state.Configuration;
import org.sallyport.state.RuntimeRegistry;

/**
 * Answers {@code why}: from this node's history, or from that of the P-CSCF that knows the phone.
 */
@ApplicationScoped
public class WhyAnswers {
  @EJB private RuntimeRegistry runtime;
  @EJB private Configuration configuration;
  @Inject private Explainer explainer;
  @Inject private ShortMessages messages;

  Why of(String who) {
    Why own = here(who);
    Settings settings = configuration.settings();
    if (!settings.isClustered() || !own.contacts().isEmpty()) {
      return own;
    }
    List<InetAddress> others = new ArrayList<>(runtime.cluster().ranked(NodeRole.PCSCF, ""));
    others.remove(settings.get(SettingKeys.CORE_ADDRESS));
    List<Why> answers = new ArrayList<>();
    if (settings.runs(NodeRole.PCSCF)) {
      answers.add(own);
    }
    List<String> silent = new ArrayList<>();
    runtime
        .askWhy(others, who)
        .forEach(
            (node, answer) ->
                answer
                    .flatMap(WhyAnswers::read)
                    .ifPresentOrElse(
                        why ->
                            answers.add(
                                noting(why, "The P-CSCF " + Addresses.text(node) + " says so.")),
                        () -> silent.add(Addresses.text(node))));
    Why best =
        answers.stream()
            .max(
                Comparator.comparing((Why why) -> !why.contacts().isEmpty())
                    .thenComparing(WhyAnswers::lastEvent))
            .orElse(own);
    return silent.isEmpty() || !best.contacts().isEmpty()
        ? best
        : noting(best, "These P-CSCFs did not answer: " + String.join(", ", silent) + ".");
  }

  /** Whoever asks, it asks no other node. */
  Why here(String who) {
    Explanation explanation = explainer.explain(who);
    List<Why.Event> events =
        explanation.events().stream()
            .map(
                event ->
                    new Why.Event(
                        event.at().toString(), event.kind().token(), event.text(), event.detail()))
            .toList();
    List<Why.LiveSet> sets =
        explainer.sets(who).stream()
            .map(entry -> new Why.LiveSet(entry.description(), Words.of(entry.state())))
            .toList();
    List<Why.Contact> contacts = explainer.contacts(who);
    return new Why(
        who,
        explanation.verdict(),
        events,
        contacts.stream().map(Why.Contact::impi).distinct().toList(),
        sets,
        explainer.lastCall(who).orElse(null),
        contacts,
        messages.last(who, events).orElse(null));
  }

  private static Optional<Why> read(String json) {
    try {
      return Optional.of(Json.read(json, Why.class));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static Instant lastEvent(Why why) {
    return why.events().isEmpty()
        ? Instant.MIN
        : Instant.parse(why.events().get(why.events().size() - 1).at());
  }

  private static Why noting(Why why, String sentence) {
    Verdict verdict = why.verdict();
    return new Why(
        why.who(),
        new Verdict(
            verdict.code(), verdict.good(), verdict.sentence() + " " + sentence, verdict.cure()),
        why.events(),
        why.phones(),
        why.saSets(),
        why.lastCall(),
        why.contacts(),
        why.lastMessage());
  }
}
