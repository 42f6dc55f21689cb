package io.hakes.server.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;

/** A self-signed certificate for 127.0.0.1 alone. It serves as the authority, the server's and the client's. */
public record Certificate(Path cert, Path key) {

    public static Certificate create(Path directory) throws IOException, GeneralSecurityException {
        Path store = directory.resolve("store.p12");
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        String words = " -genkeypair -alias redis -keyalg EC -dname CN=redis -ext san=ip:127.0.0.1 -storepass secret"
                + " -keystore store.p12";
        ProcessBuilder command = new ProcessBuilder(words.split(" ")).directory(directory.toFile());
        command.command().set(0, keytool);
        assertThat(command.start().onExit().join().exitValue()).isZero();
        char[] password = "secret".toCharArray();
        KeyStore keys = KeyStore.getInstance(store.toFile(), password);
        return new Certificate(
                pem(
                        directory.resolve("cert.pem"),
                        "CERTIFICATE",
                        keys.getCertificate("redis").getEncoded()),
                pem(
                        directory.resolve("key.pem"),
                        "PRIVATE KEY",
                        keys.getKey("redis", password).getEncoded()));
    }

    /** Redis's settings for a TLS port, on which it asks for a client's certificate too. */
    public List<String> settings(int port) {
        return List.of(
                "--tls-port", "" + port,
                "--tls-cert-file", cert.toString(),
                "--tls-key-file", key.toString(),
                "--tls-ca-cert-file", cert.toString());
    }

    /** The options of a URL that reaches that port. */
    public String options() {
        return "?ca=" + cert + "&cert=" + cert + "&key=" + key;
    }

    private static Path pem(Path file, String label, byte[] der) throws IOException {
        String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
        return Files.writeString(file, "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n");
    }
}
