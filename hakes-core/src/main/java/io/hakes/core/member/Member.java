package io.hakes.core.member;

/**
 * One node in the cluster's member list.
 *
 * @param node its latest report
 * @param present false once its lease has expired. It stays in the list for a while, in case it comes back
 */
public record Member(NodeReport node, boolean present) {}
