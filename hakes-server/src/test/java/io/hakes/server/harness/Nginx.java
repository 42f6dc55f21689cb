package io.hakes.server.harness;

import io.hakes.server.cluster.ChildProcess;
import io.hakes.server.cluster.Ports;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/**
 * A real nginx on loopback, which ends TLS and strips /hakes.
 *
 * @param base its address, with the prefix and a slash after it
 * @param http a client that trusts its certificate, and no other
 */
public record Nginx(URI base, HttpClient http, ChildProcess child) implements AutoCloseable {
    public static String documentedConfiguration() {
        return Page.named("deploy.md").block("nginx");
    }

    /** Starts it before a server. Only the configuration's two addresses and the certificate's folder change. */
    public static Nginx start(Path directory, String configuration, URI server)
            throws IOException, GeneralSecurityException {
        String program = Programs.require("nginx");
        Certificate certificate = Certificate.create(Files.createDirectories(directory));
        int port = Ports.any();
        Files.writeString(
                directory.resolve("hakes.conf"),
                configuration
                        .replace("127.0.0.1:8080", server.getAuthority())
                        .replace("listen 443", "listen 127.0.0.1:" + port)
                        .replace("/etc/nginx/tls", directory.toString()));
        Files.copy(Path.of("src/test/resources/nginx.conf"), directory.resolve("nginx.conf"));
        ProcessBuilder command = new ProcessBuilder(program, "-p", directory + "/", "-c", "nginx.conf", "-e", "stderr");
        ChildProcess child = ChildProcess.start("nginx", command, directory.resolve("nginx.log"));
        // It writes this file once it listens.
        child.await(() -> Files.exists(directory.resolve("nginx.pid")));
        return new Nginx(URI.create("https://127.0.0.1:" + port + "/hakes/"), trusting(certificate), child);
    }

    /** Returns a client for paths that are relative to the prefix, such as {@code v1/cluster}. */
    public Api api(String key) {
        return new Api(base, key, http);
    }

    @Override
    public void close() {
        http.shutdownNow();
        child.close();
    }

    private static HttpClient trusting(Certificate certificate) throws IOException, GeneralSecurityException {
        KeyStore trusted = KeyStore.getInstance("PKCS12");
        trusted.load(null, null);
        try (InputStream pem = Files.newInputStream(certificate.cert())) {
            trusted.setCertificateEntry(
                    "nginx", CertificateFactory.getInstance("X.509").generateCertificate(pem));
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(trusted);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(null, trust.getTrustManagers(), null);
        return HttpClient.newBuilder().sslContext(tls).build();
    }
}
