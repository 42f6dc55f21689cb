package io.hakes.gateway.route;

/** Which writes a read must see. In rising order of strength. */
public enum Consistency {
    /** Whatever the replica has. */
    EVENTUAL,
    /** Every write that this gateway has acknowledged. */
    SESSION,
    /** Every write acknowledged by any gateway. It costs a read of the log's head. */
    STRONG
}
