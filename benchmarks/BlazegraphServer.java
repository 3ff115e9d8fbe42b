// Serves an empty Blazegraph on loopback. Arguments: a journal file to create, and a port.
// Clients add namespaces under /namespace, and query each at /namespace/NAME/sparql.

import com.bigdata.journal.IIndexManager;
import com.bigdata.journal.Journal;
import com.bigdata.rdf.sail.webapp.BigdataRDFServletContextListener;
import com.bigdata.rdf.sail.webapp.ConfigParams;
import com.bigdata.rdf.sail.webapp.MultiTenancyServlet;
import java.util.Properties;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.servlet.ServletContextHandler;

class BlazegraphServer {
    public static void main(String[] fileAndPort) throws Exception {
        Logger.getRootLogger().setLevel(Level.OFF);

        Properties journal = new Properties();
        journal.setProperty(Journal.Options.FILE, fileAndPort[0]);
        journal.setProperty(Journal.Options.BUFFER_MODE, "DiskRW");
        journal.setProperty(Journal.Options.FORCE_ON_COMMIT, "No");

        Server jetty = new Server();
        ServerConnector loopback = new ServerConnector(jetty);
        loopback.setHost("127.0.0.1");
        loopback.setPort(Integer.parseInt(fileAndPort[1]));
        jetty.addConnector(loopback);

        ServletContextHandler application = new ServletContextHandler(jetty, "/");
        application.setAttribute(IIndexManager.class.getName(), new Journal(journal));
        application.setInitParameter(ConfigParams.CREATE, "false");
        application.setInitParameter(ConfigParams.QUERY_TIMEOUT, "60000");
        application.setMaxFormContentSize(Integer.MAX_VALUE);
        application.addServlet(MultiTenancyServlet.class, "/namespace/*");
        application.addEventListener(new BigdataRDFServletContextListener());
        jetty.start();
        System.out.println("Blazegraph is ready");
    }
}
