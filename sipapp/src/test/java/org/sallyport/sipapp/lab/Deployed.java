package org.sallyport.sipapp.lab;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;

/**
 * Marks a case that the in-process lab cannot run, because it needs the EAR on WildFly, real ESP, a
 * capture or another program. It runs in the whole suite.
 */
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@Tag("deployed")
public @interface Deployed {}
