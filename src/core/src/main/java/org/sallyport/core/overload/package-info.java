/** What keeps a flood out of the core: who may send how much, and who goes first. */
@NullMarked
package org.sallyport.core.overload;

import org.jspecify.annotations.NullMarked;
