<script setup>
import axios from 'axios';
import { DingTalkQrCode } from 'dingtalk-signin/vue';
import { ref } from 'vue';
import { serverUrl } from './config';

const message = ref('');

async function redeem({ authCode }) {
  try {
    const { data } = await axios.post(`${serverUrl}/login`, { authCode });
    message.value = `你好，${data.name}`;
  } catch (error) {
    message.value = error.response?.data.msg ?? error.message;
  }
}
</script>

<template>
  <DingTalkQrCode @success="redeem" />
  <p role="status">{{ message }}</p>
</template>
