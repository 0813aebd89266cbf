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

      Reads the configuration again. Displays that are still in it keep what clients have set,
      except for settings that were edited in the file. An invalid configuration changes nothing,
      and fails with io.dotmatrix1.Error.Config.
    -->
    <method name="Reload"/>

    <!-- Version: The daemon's version. -->
    <property name="Version" type="s" access="read"/>
  </interface>
</node>
