package io.hakes.bench.faults.history;

import static io.hakes.bench.faults.history.Change.Type.DELETE;
import static io.hakes.bench.faults.history.Change.Type.ERASE_TENANT;
import static io.hakes.bench.faults.history.Change.Type.UPDATE;
import static io.hakes.bench.faults.history.Change.Type.UPSERT;
import static io.hakes.bench.faults.history.Change.Type.UPSERT_EXPIRED;
import static io.hakes.bench.faults.history.Event.Level.EVENTUAL;
import static io.hakes.bench.faults.history.Event.Level.SESSION;
import static io.hakes.bench.faults.history.Event.Level.STRONG;
import static io.hakes.bench.faults.history.Event.Outcome.ACKNOWLEDGED;
import static io.hakes.bench.faults.history.Event.Outcome.FAILED;
import static io.hakes.bench.faults.history.Event.Outcome.REFUSED;
import static io.hakes.bench.faults.history.Event.Outcome.UNKNOWN;
import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.bench.faults.history.Event.Level;
import io.hakes.bench.faults.history.Event.Outcome;
import io.hakes.bench.faults.history.Violation.Symptom;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Each history starts with slots 0 and 1 written through gateway a. Version N has sequence number 10 N. */
class HistoryCheckerTest {
    private static final Point[] FIRST = {new Point(0, 1, 0), new Point(1, 1, 0)};
    private static final Point[] SECOND = {new Point(0, 2, 0), new Point(1, 2, 0)};

    private final HistoryChecker checker = new HistoryChecker(1);
    private long reads;

    @BeforeEach
    void writeTheFirstVersion() {
        write(1, UPSERT, ACKNOWLEDGED);
    }

    @Test
    void aStrongReadMustShowAnAcknowledgedUpsert() {
        write(2, UPSERT, ACKNOWLEDGED);
        read("b", STRONG, SECOND);
        assertFound();
        read("b", STRONG, FIRST);
        read("b", STRONG, SECOND[0]);
        assertFound(Symptom.LOST_WRITE, Symptom.LOST_WRITE);
    }

    @Test
    void aStrongReadMustShowAnAcknowledgedUpdate() {
        write(2, UPDATE, ACKNOWLEDGED);
        read("b", STRONG, new Point(0, 1, 2), new Point(1, 1, 2));
        assertFound();
        read("b", STRONG, FIRST);
        assertFound(Symptom.LOST_WRITE);
    }

    @Test
    void aDeletedPointMustStayAwayEvenIfItIsUpdated() {
        write(2, DELETE, ACKNOWLEDGED);
        write(3, UPDATE, ACKNOWLEDGED);
        read("a", STRONG);
        assertFound();
        read("a", STRONG, FIRST[1]);
        assertFound(Symptom.DELETED_POINT_BACK);
    }

    @Test
    void anExpiredUpsertActsAsADeleteAndItsPointsAreNeverShown() {
        write(2, UPSERT_EXPIRED, ACKNOWLEDGED);
        read("a", STRONG);
        assertFound();
        read("a", STRONG, FIRST);
        answer(ask("b", EVENTUAL, 0, ""), false, new Point(0, Point.EXPIRED, 0));
        assertFound(Symptom.DELETED_POINT_BACK, Symptom.EXPIRED_POINT);
    }

    @Test
    void aTenantMayBeShownWhileItIsErasedButNotAfterwards() {
        checker.accept(new Event.WriteSent(0, 2, new Change(ERASE_TENANT, List.of(0, 1))));
        read("a", STRONG, FIRST);
        checker.accept(new Event.WriteCompleted(0, "", ACKNOWLEDGED, Long.MAX_VALUE, ""));
        read("a", STRONG);
        assertFound();
        read("a", STRONG, FIRST);
        assertFound(Symptom.DELETED_POINT_BACK);
    }

    @Test
    void noReadMayShowAPointOfAnotherTenant() {
        read("a", EVENTUAL, FIRST[0], FIRST[1], new Point(1, Point.OF_ANOTHER_TENANT, 0));
        assertFound(Symptom.TENANT_LEAK);
    }

    @Test
    void noReadMayShowHalfABatch() {
        write(2, UPSERT, UNKNOWN);
        read("a", STRONG, SECOND[0], FIRST[1]);
        read("a", EVENTUAL, FIRST[0]);
        assertFound(Symptom.HALF_BATCH, Symptom.HALF_BATCH);
    }

    @Test
    void noReadMayShowAPointTwice() {
        read("a", EVENTUAL, FIRST[0], FIRST[1], FIRST[0]);
        assertFound(Symptom.POINT_TWICE);
    }

    @Test
    void aSessionReadMustShowOnlyWhatItsOwnGatewayAcknowledged() {
        write(2, UPSERT, ACKNOWLEDGED);
        read("b", SESSION, FIRST);
        read("a", EVENTUAL, FIRST);
        assertFound();
        read("a", SESSION, FIRST);
        assertFound(Symptom.STALE_READ);
    }

    @Test
    void aReadMustShowTheWritesUpToItsMinSequence() {
        write(2, UPSERT, ACKNOWLEDGED);
        answer(ask("b", EVENTUAL, 19, ""), true, FIRST);
        assertFound();
        answer(ask("b", EVENTUAL, 20, ""), true, FIRST);
        assertFound(Symptom.STALE_READ);
    }

    @Test
    void aReadBesideAWriteMayShowEitherVersion() {
        long before = ask("a", STRONG, 0, "");
        checker.accept(new Event.WriteSent(0, 2, new Change(UPSERT, List.of(0, 1))));
        long during = ask("a", STRONG, 0, "");
        answer(before, true, SECOND);
        checker.accept(new Event.WriteCompleted(0, "a", ACKNOWLEDGED, 20, ""));
        answer(during, true, FIRST);
        assertFound();
    }

    @Test
    void aWriteInDoubtMayBeAbsentUntilAReadHasShownIt() {
        write(2, UPSERT, UNKNOWN);
        write(2, UPSERT, REFUSED);
        read("a", STRONG, FIRST);
        read("b", EVENTUAL, SECOND);
        assertFound();
        read("a", STRONG, FIRST);
        assertFound(Symptom.LOST_WRITE);
    }

    @Test
    void noReadMayShowARefusedWriteOrAGarbledPoint() {
        write(2, UPSERT, REFUSED);
        read("a", EVENTUAL, SECOND);
        read("a", EVENTUAL, FIRST[0], new Point(1, Point.GARBLED, 0));
        assertFound(Symptom.NEVER_WRITTEN, Symptom.NEVER_WRITTEN);
    }

    @Test
    void aSearchForTheNearestMayLeavePointsOutButNotShowOldOnes() {
        write(2, UPSERT, ACKNOWLEDGED);
        answer(ask("a", SESSION, 0, ""), false, SECOND[1]);
        assertFound();
        answer(ask("a", SESSION, 0, ""), false, FIRST[1]);
        assertFound(Symptom.STALE_READ);
    }

    @Test
    void replicasMustAgreeOnAWriteThatFailed() {
        write(2, UPSERT, FAILED);
        answer(ask("a", STRONG, 0, "left"), true, FIRST);
        answer(ask("a", STRONG, 0, "right"), true, SECOND);
        assertFound(Symptom.REPLICAS_DIFFER);
    }

    @Test
    void replicasMayDifferByAWriteThatCameOrMayHaveComeBetweenTheirReads() {
        answer(ask("a", STRONG, 0, "left"), true, FIRST);
        write(2, UPSERT, ACKNOWLEDGED);
        answer(ask("a", STRONG, 0, "right"), true, SECOND);
        write(3, DELETE, UNKNOWN);
        answer(ask("a", STRONG, 0, "left"), true, SECOND);
        answer(ask("a", STRONG, 0, "right"), true);
        assertFound();
    }

    @Test
    void afterAnAcceptedLossTheLostWritesMustBeGoneAndTheOthersThere() {
        write(2, UPSERT, ACKNOWLEDGED);
        checker.accept(new Event.Recovered(List.of(1)));
        read("a", SESSION, FIRST);
        assertFound();
        read("a", STRONG, SECOND);
        read("a", STRONG);
        assertFound(Symptom.NEVER_WRITTEN, Symptom.LOST_WRITE);
    }

    @Test
    void aFailedReadIsNoViolationButAnAnswerWithNoExcuseIs() {
        checker.accept(new Event.ReadFailed(ask("a", STRONG, 0, ""), "503"));
        assertFound();
        checker.accept(new Event.Unexpected("404"));
        assertFound(Symptom.UNEXPECTED_ANSWER);
    }

    private void write(int version, Change.Type type, Outcome outcome) {
        checker.accept(new Event.WriteSent(0, version, new Change(type, List.of(0, 1))));
        checker.accept(new Event.WriteCompleted(0, "a", outcome, 10L * version, ""));
    }

    private void read(String gateway, Level level, Point... points) {
        answer(ask(gateway, level, 0, ""), true, points);
    }

    private long ask(String gateway, Level level, long minSequence, String replicas) {
        checker.accept(new Event.ReadSent(++reads, gateway, level, minSequence, replicas, "get"));
        return reads;
    }

    private void answer(long read, boolean whole, Point... points) {
        checker.accept(new Event.ReadSucceeded(read, Map.of(0, List.of(points)), whole));
    }

    private void assertFound(Symptom... symptoms) {
        assertThat(checker.violations()).extracting(Violation::symptom).containsExactly(symptoms);
    }
}
