/** What the state machines have in common. */
@NullMarked
package org.sallyport.core.fsm;

import org.jspecify.annotations.NullMarked;
