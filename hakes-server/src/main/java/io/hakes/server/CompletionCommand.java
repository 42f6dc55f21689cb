package io.hakes.server;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code hakes completion}: generates a shell completion script from the commands, so that it is never out of date. */
@Command(
        name = "completion",
        description = "Prints a completion script for bash and zsh.",
        footer = {"%nExample, for ~/.bashrc or ~/.zshrc:", "  source <(hakes completion)"})
final class CompletionCommand implements Runnable {
    @Spec
    @Nullable
    CommandSpec spec;

    @Override
    public void run() {
        CommandLine hakes = requireNonNull(spec).root().commandLine();
        hakes.getOut().print(AutoComplete.bash(hakes.getCommandName(), hakes));
        hakes.getOut().flush();
    }
}
