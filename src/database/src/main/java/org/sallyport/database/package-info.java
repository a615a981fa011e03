/** How the server and the commands connect to the database. */
@NullMarked
package org.sallyport.database;

import org.jspecify.annotations.NullMarked;
