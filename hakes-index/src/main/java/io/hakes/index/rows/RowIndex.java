package io.hakes.index.rows;

/** What a stage derives from its rows in order to search them. It is rebuilt, never stored. */
public interface RowIndex {

    /** Takes in a new row. One thread calls this, with slots 0, 1, 2 and so on, while others search. */
    void add(int slot);

    /** Returns the memory in use. */
    long bytes();
}
