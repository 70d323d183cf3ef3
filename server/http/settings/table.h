/* Every setting, with its default and its help. */
#ifndef SERVER_HTTP_SETTINGS_TABLE_H
#define SERVER_HTTP_SETTINGS_TABLE_H

#include "http/settings/setting.h"

extern const setting setting_table[]; /* ends with a NULL name */

#endif
