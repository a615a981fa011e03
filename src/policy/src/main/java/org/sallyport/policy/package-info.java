/** The P-CSCF's clients for its policy functions. */
@NullMarked
package org.sallyport.policy;

import org.jspecify.annotations.NullMarked;
