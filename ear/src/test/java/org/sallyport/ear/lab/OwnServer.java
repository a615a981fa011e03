package org.sallyport.ear.lab;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.Set;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.api.parallel.ResourceLock;
import org.junit.jupiter.api.parallel.ResourceLocksProvider;

/**
 * Marks a class, named *IT, that starts servers of its own. One such class runs beside those marked
 * {@link LabTest}, and two once those are done. Of {@link Lab} they may use the addresses, the
 * files and the phones' back end, but not the server, nor phones that the lab has made.
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@Execution(ExecutionMode.CONCURRENT)
@ResourceLock(providers = OwnServer.OneMethodAtATime.class)
public @interface OwnServer {
  /** Without a lock on their class, its methods would be concurrent too, and lose their order. */
  final class OneMethodAtATime implements ResourceLocksProvider {
    @Override
    public Set<Lock> provideForClass(Class<?> testClass) {
      return Set.of(new Lock(testClass.getName()));
    }
  }
}
