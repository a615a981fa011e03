/**
 * The shapes of the management API, for the server that writes them and the commands that read
 * them.
 */
@NullMarked
package org.sallyport.api;

import org.jspecify.annotations.NullMarked;
