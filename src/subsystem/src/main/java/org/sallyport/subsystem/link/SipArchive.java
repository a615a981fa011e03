package org.sallyport.subsystem.link;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/**
 * A deployment that holds a JSR 289 application.
 *
 * @param annotated the names of its classes that have an annotation of JSR 289
 * @param beanManager CDI's, if the deployment has beans
 */
public record SipArchive(
    String name,
    ClassLoader loader,
    List<String> annotated,
    Optional<ByteBuffer> sipXml,
    Optional<Object> beanManager) {}
