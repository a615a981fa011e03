/** The files that are made from the commands and the settings. */
@NullMarked
package org.sallyport.cli.generate;

import org.jspecify.annotations.NullMarked;
