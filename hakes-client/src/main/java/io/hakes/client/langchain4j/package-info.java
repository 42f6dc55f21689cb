/**
 * HAKES as an embedding store of LangChain4j.
 */
@NullMarked
package io.hakes.client.langchain4j;

import org.jspecify.annotations.NullMarked;
