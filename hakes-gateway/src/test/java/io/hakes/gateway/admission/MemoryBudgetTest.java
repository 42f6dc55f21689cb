package io.hakes.gateway.admission;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class MemoryBudgetTest {
    private final MemoryBudget budget = new MemoryBudget(100);

    @Test
    void aRequestThatIsAloneMayTakeMoreThanThereIs() {
        MemoryBudget.Loan alone = budget.loan();
        assertThat(alone.tryAdd(500)).isTrue();
        assertThat(budget.loan().tryAdd(1)).isFalse();
        alone.close();
        assertThat(budget.loan().tryAdd(1)).isTrue();
    }

    @Test
    void waitersAreServedInOrderAndOneThatGivesUpLetsTheNextThrough() {
        MemoryBudget.Loan holder = budget.loan();
        holder.tryAdd(60);
        CompletableFuture<Void> large = budget.loan().add(90).toFuture();
        CompletableFuture<Void> small = budget.loan().add(10).toFuture();
        CompletableFuture<Void> last = budget.loan().add(50).toFuture();
        assertThat(small).isNotDone();
        large.cancel(true);
        assertThat(small).isDone();
        assertThat(last).isNotDone();
        holder.close();
        assertThat(last).isDone();
    }

    @Test
    void whenHalfReadBodiesHoldEverythingOneAtATimeGoesOn() {
        MemoryBudget.Loan first = budget.loan();
        MemoryBudget.Loan second = budget.loan();
        first.tryAdd(50);
        second.tryAdd(50);
        CompletableFuture<Void> newcomer = budget.loan().add(60).toFuture();
        assertThat(first.add(50).toFuture()).isDone();
        CompletableFuture<Void> more = second.add(50).toFuture();
        assertThat(first.add(100).toFuture()).isDone();
        assertThat(more).isNotDone();
        first.close();
        assertThat(more).isDone();
        assertThat(newcomer).isNotDone();
        second.close();
        assertThat(newcomer).isDone();
    }

    @Test
    void nothingIsLentToARequestThatHasEnded() {
        MemoryBudget.Loan ended = budget.loan();
        ended.close();
        ended.tryAdd(100);
        budget.loan().tryAdd(50);
        assertThat(budget.loan().tryAdd(50)).isTrue();
    }
}
