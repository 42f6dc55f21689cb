package io.hakes.index.text;

/** Cuts text into terms. A server has one for each language. Safe on any thread. */
public interface TextAnalyzer {

    /** Returns the terms under which a document is found. */
    TermVector ofDocument(String text);

    /** Returns the terms that a query asks for. */
    TermVector ofQuery(String text);
}
