package io.hakes.core.member;

/**
 * A node as the cluster sees it.
 *
 * @param node its last word
 * @param present false once its lease has run out; it is remembered for a while, in case it comes back
 */
public record Member(NodeReport node, boolean present) {}
