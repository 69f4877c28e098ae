/* Sends bytes with a zero among them through the code that gdbus-codegen makes, and prints the RAM. */
#include "segpanel.h"

#define FRONT "io.segpanel1", "/io/segpanel1/panels/front"

int main(void)
{
	static const guint8 segments[] = { 0x3F, 0x00, 0x06 };
	g_autoptr(GError) error = NULL;
	g_autoptr(GVariant) ram = NULL;
	const guint8 *bytes;
	gsize count;

	g_autoptr(GDBusConnection) bus = g_dbus_connection_new_for_address_sync(
		g_getenv("SEGPANEL_ADDRESS"),
		G_DBUS_CONNECTION_FLAGS_AUTHENTICATION_CLIENT | G_DBUS_CONNECTION_FLAGS_MESSAGE_BUS_CONNECTION,
		NULL, NULL, &error);
	g_assert_no_error(error);
	g_autoptr(SegpanelDisplay) display = segpanel_display_proxy_new_sync(bus, 0, FRONT, NULL, &error);
	g_assert_no_error(error);
	g_autoptr(SegpanelPanel) panel = segpanel_panel_proxy_new_sync(bus, 0, FRONT, NULL, &error);
	g_assert_no_error(error);

	segpanel_display_call_set_segments_sync(
		display, 0, g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, segments, sizeof(segments), 1), NULL, &error);
	g_assert_no_error(error);
	segpanel_panel_call_read_ram_sync(panel, &ram, NULL, &error);
	g_assert_no_error(error);

	bytes = g_variant_get_fixed_array(ram, &count, 1);
	for (gsize address = 0; address < count; address++)
		g_print("%02X", bytes[address]);
	g_print("\n");
	return 0;
}
