package org.sallyport.cli.demo;

import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;
import org.sallyport.api.Terminal;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.transaction.Trace;

/** Prints messages as they pass, with a phone on each side and the core between them. */
final class Ladder {
  private static final int WIDTH = 42;

  private final Map<InetAddress, Integer> protectedMessages = new HashMap<>();

  void begin(String left, String right) {
    System.out.printf(
        "%n%-" + (WIDTH - 3) + "s%s%" + (WIDTH - 3) + "s%n", left, "Sallyport", right);
  }

  synchronized void heading(String text) {
    System.out.println("\n" + text);
  }

  /** On the side of the phone that it concerns. */
  synchronized void note(InetAddress phone, String text) {
    String cell = ("%-" + WIDTH + "s").formatted("  * " + text);
    String gap = " ".repeat(WIDTH);
    System.out.println(
        "|" + (phone.equals(DemoNetwork.LEFT) ? cell + "|" + gap : gap + "|" + cell) + "|");
  }

  synchronized void add(Trace trace) {
    InetAddress phone = trace.flow().local().getAddress();
    trace.sa().ifPresent(set -> protectedMessages.merge(phone, 1, Integer::sum));
    boolean left = phone.equals(DemoNetwork.LEFT);
    boolean tls = trace.flow().transport() == Transport.TLS;
    String line = trace.sa().isPresent() || tls ? "=" : "-";
    String name =
        trace.message().isRequest()
            ? trace.message().method()
            : trace.message().status() + " (" + trace.message().method() + ")";
    String label =
        " "
            + Terminal.safe(name)
            + trace.sa().map(set -> ", ESP set " + set.number()).orElse(tls ? ", TLS" : ", clear")
            + " ";
    String shaft = line.repeat(3) + label + line.repeat(Math.max(0, WIDTH - 4 - label.length()));
    String arrow = trace.isSent() == left ? shaft + ">" : "<" + shaft;
    String gap = " ".repeat(WIDTH);
    System.out.println(
        ("|" + (left ? arrow + "|" + gap : gap + "|" + arrow) + "| " + Terminal.safe(trace.note()))
            .stripTrailing());
  }

  /** How many messages the phone sent or received under an SA. */
  synchronized int protectedMessages(InetAddress phone) {
    return protectedMessages.getOrDefault(phone, 0);
  }
}
