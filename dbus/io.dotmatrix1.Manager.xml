<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!--
    io.dotmatrix1.Manager:

    The daemon, at /io/dotmatrix1 under the name io.dotmatrix1. The same object has
    org.freedesktop.DBus.ObjectManager, which lists the displays.
  -->
  <interface name="io.dotmatrix1.Manager">
    <!--
      Reload:

      Reads the configuration again. Displays that stay keep what clients gave them, except
      for settings that were edited in the file. A bad configuration changes nothing, and
      fails with io.dotmatrix1.Error.Config.
    -->
    <method name="Reload"/>

    <!-- Version: The daemon's release. -->
    <property name="Version" type="s" access="read"/>
  </interface>
</node>
