package org.sallyport.sipapp.lab;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/** Marks a class, named *IT, whose tests run against the server of the {@link Lab}. */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@Inherited
@ExtendWith(LabExtension.class)
public @interface LabTest {
  /**
   * Settings as NAME=VALUE, with spaces between. Each distinct choice costs a restart, so share
   * them, unless all of it applies at once. ${project.root} stands for the checkout.
   */
  String value() default "";
}
