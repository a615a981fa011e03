package org.sallyport.capture;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sallyport.capture.packet.Gaps;
import org.sallyport.core.history.BoundedMap;

/**
 * The phones of a capture, within a budget of memory. Beyond it, the phone that has been quiet
 * longest is forgotten, and one that the user has asked for only when there is no other.
 */
final class PhoneTable {
  private static final int MAX_KEYS = 96;
  private static final int MAX_CORE_ADDRESSES = 1024;

  private final long budget;
  private final Gaps gaps;
  private final Optional<Who> who;
  private final Map<PhoneKey, CapturedPhone> index = new HashMap<>();

  /** Quietest first. */
  private final Set<CapturedPhone> others = new LinkedHashSet<>();

  private final Set<CapturedPhone> wanted = new LinkedHashSet<>();
  private final Set<CapturedPhone> touched = new LinkedHashSet<>();
  private final BoundedMap<InetAddress, Boolean> core = new BoundedMap<>(MAX_CORE_ADDRESSES);
  private long serial;
  private long size;
  private long forgotten;

  PhoneTable(long budget, Optional<Who> who, Gaps gaps) {
    this.gaps = gaps;
    this.budget = budget;
    this.who = who;
  }

  CapturedPhone create() {
    CapturedPhone phone = new CapturedPhone(serial++, gaps);
    others.add(phone);
    touched.add(phone);
    return phone;
  }

  Optional<CapturedPhone> find(PhoneKey key) {
    CapturedPhone phone = index.get(key);
    if (phone != null) {
      touched.add(phone);
    }
    return Optional.ofNullable(phone);
  }

  Optional<CapturedPhone> at(InetSocketAddress socket) {
    return find(new PhoneKey.Endpoint(socket)).or(() -> at(socket.getAddress()));
  }

  /** A phone on the core's own address is told from the core only by its ports. */
  Optional<CapturedPhone> at(InetAddress address) {
    return isCore(address) ? Optional.empty() : find(new PhoneKey.Address(address));
  }

  boolean isCore(InetAddress address) {
    return core.get(address).isPresent();
  }

  void markCore(InetAddress address) {
    core.put(address, true);
  }

  void place(CapturedPhone phone, InetSocketAddress socket) {
    InetAddress address = socket.getAddress();
    phone.add(address);
    index(phone, new PhoneKey.Endpoint(socket));
    index(phone, new PhoneKey.Address(address));
    index(phone, PhoneKey.Network.of(address.getAddress()));
    if (who.filter(one -> one.is(address)).isPresent()) {
      want(phone);
    }
  }

  /** The phone answers to this identity, although others may too. */
  void alias(CapturedPhone phone, String identity) {
    if (who.filter(one -> one.is(identity)).isPresent()) {
      want(phone);
    }
  }

  void name(CapturedPhone phone, String name) {
    index(phone, new PhoneKey.Name(name));
    alias(phone, name);
  }

  void index(CapturedPhone phone, PhoneKey key) {
    index.put(key, phone);
    phone.keys.remove(key);
    phone.keys.add(key);
    if (phone.keys.size() > MAX_KEYS) {
      PhoneKey oldest = phone.keys.iterator().next();
      phone.keys.remove(oldest);
      index.remove(oldest, phone);
    }
  }

  /** After each packet: weighs the phones that it was about, and makes room. */
  void settle() {
    if (touched.isEmpty()) {
      return;
    }
    for (CapturedPhone phone : touched) {
      int now = phone.size();
      size += now - phone.counted;
      phone.counted = now;
      Set<CapturedPhone> home = wanted.contains(phone) ? wanted : others;
      home.remove(phone);
      home.add(phone);
    }
    touched.clear();
    while (size > budget) {
      Iterator<CapturedPhone> quietest = (others.isEmpty() ? wanted : others).iterator();
      CapturedPhone phone = quietest.next();
      quietest.remove();
      phone.keys.forEach(key -> index.remove(key, phone));
      size -= phone.counted;
      forgotten++;
    }
  }

  long forgotten() {
    return forgotten;
  }

  int count() {
    return others.size() + wanted.size();
  }

  /** Those that the user has asked for, in the order of their first packets. */
  List<CapturedPhone> selected() {
    return (who.isPresent() ? wanted : others)
        .stream().sorted(Comparator.comparingLong(phone -> phone.serial)).toList();
  }

  private void want(CapturedPhone phone) {
    others.remove(phone);
    wanted.add(phone);
  }
}
