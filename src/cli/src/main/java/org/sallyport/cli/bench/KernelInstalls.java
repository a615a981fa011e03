package org.sallyport.cli.bench;

import org.sallyport.api.Json;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.BackendChoice;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;

/** The guest's part of {@link KernelMode}. It takes the number of sets, and prints JSON. */
final class KernelInstalls {
  private KernelInstalls() {}

  public static void main(String[] arguments) throws IpsecException {
    int sets = Integer.parseInt(arguments[0]);
    int tenth = sets / 10;
    try (Ipsec ipsec = BenchSaSets.pcscf(BackendChoice.KERNEL)) {
      install(ipsec, 0, tenth);
      for (int number = 0; number < tenth; number++) {
        ipsec.remove(set(number));
      }
      KernelMode.Level few = install(ipsec, 0, tenth);
      install(ipsec, tenth, sets - tenth);
      KernelMode.Level many = install(ipsec, sets - tenth, sets);
      System.out.println(Json.write(new KernelMode.Result(few, many, ipsec.list().size())));
      // The guest ends with this process, so nothing needs removing.
      Runtime.getRuntime().halt(0);
    }
  }

  private static KernelMode.Level install(Ipsec ipsec, int from, int to) throws IpsecException {
    long start = System.nanoTime();
    for (int number = from; number < to; number++) {
      ipsec.install(set(number));
    }
    double perSecond = (to - from) * 1e9 / (System.nanoTime() - start);
    return new KernelMode.Level(to, perSecond, perSecond * set(0).ids().size());
  }

  private static SaSet set(int number) {
    return BenchSaSets.numbered(number + 1, Transform.SHA1_AES);
  }
}
